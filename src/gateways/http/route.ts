import * as v from "valibot";
import type { TokenConfig } from "../../inventory/gateways.ts";
import { InputError } from "../../platform/errors.ts";
import type { Gateway } from "../gateway.ts";
import type { Scope } from "../fleet_cache.ts";

/** Who is asking, and what they may reach. */
export interface Caller {
  token: TokenConfig;
  gateway: Gateway;
  scope: Scope;
  /** Aborts when the client has gone. */
  signal: AbortSignal;
  /** False for a HEAD. */
  wantsBody: boolean;
  /** Ends its connection. */
  hangUp(): void;
  /** Notes this request in the traffic, as being about `subject`. */
  log(subject: string): void;
}

type Entries = v.ObjectEntries;
type Values<E extends Entries> = v.InferOutput<v.ObjectSchema<E, undefined>>;

/** One operation. Its schemas check the request, and make the OpenAPI document. */
export interface Route<P extends Entries = Entries, Q extends Entries = Entries> {
  id: string;
  method: "get" | "post";
  /** With its parameters in braces. */
  path: string;
  summary: string;
  params: P;
  query: Q;
  /** The schema of its JSON, or else the type of its text. */
  answers: v.GenericSchema | "text/plain" | "text/event-stream";
  handle(values: Values<P> & Values<Q>, caller: Caller): Response | Promise<Response>;
}

export function route<P extends Entries, Q extends Entries>(definition: Route<P, Q>): Route {
  return definition as unknown as Route;
}

/** The values of a request, checked. A parameter that is misspelt is an error, and not passed over. */
export function valuesFor(
  { params, query }: Route,
  path: Record<string, string>,
  url: URL,
): Record<string, unknown> {
  const given = [...new Set(url.searchParams.keys())].filter((key) => key !== "_").map((key) => {
    if (!Object.hasOwn(query, key)) {
      const known = Object.keys(query).join(", ") || "no query parameter";
      throw new InputError(`It takes ${known}, and one that is given is unknown`);
    }
    const all = url.searchParams.getAll(key);
    const takesList = v.is(query[key]!, []);
    return [key, takesList ? all : all.at(-1)];
  });
  const result = v.safeParse(v.object({ ...params, ...query }), {
    ...Object.fromEntries(given),
    ...path,
  });
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new InputError(`"${v.getDotPath(issue)}" ${issue.message}`);
}
