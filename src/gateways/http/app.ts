import { QueueFull } from "../../fleet/fleet.ts";
import { type Context, Hono } from "hono";
import { Refusal } from "../../fleet/mod.ts";
import type { TokenConfig } from "../../inventory/gateways.ts";
import { InputError } from "../../platform/errors.ts";
import { didYouMean } from "../../text/names.ts";
import { type Gateway, NotFound, TooMany } from "../gateway.ts";
import { LIMITS, RateLimit } from "../limits.ts";
import { BASE_PATH, TITLES } from "./openapi.ts";
import { type Route, valuesFor } from "./route.ts";
import { ROUTES } from "./routes.ts";
import type { Tokens } from "./tokens.ts";

/** What the server tells the app of a request. */
interface Arrival {
  sender: string;
  /** Ends its connection. */
  hangUp(): void;
  /** Calls back when its answer has been sent, or cannot be. */
  onEnd(listener: () => void): void;
}

type Env = { Bindings: Arrival; Variables: { token: TokenConfig } };

const HEADERS: Partial<Record<keyof typeof TITLES, Record<string, string>>> = {
  401: { "www-authenticate": "Bearer" },
  413: { connection: "close" },
  429: { "retry-after": "1", connection: "close" },
};

function problem(
  status: keyof typeof TITLES,
  detail: string,
  headers: Record<string, string> = {},
): Response {
  return new Response(
    JSON.stringify({ type: "about:blank", title: TITLES[status], status, detail }),
    {
      status,
      headers: { "content-type": "application/problem+json", ...HEADERS[status], ...headers },
    },
  );
}

function statusOf(error: InputError, method: string): keyof typeof TITLES {
  if (error instanceof NotFound) return 404;
  if (error instanceof TooMany || error instanceof QueueFull) return 429;
  if (!(error instanceof Refusal)) return 400;
  // A GET is refused only where history cannot be read, which is not the caller's fault.
  return method === "POST" ? 403 : 503;
}

/** A small body is read and passed over, since some senders add "{}" where none is wanted. */
async function isTooLarge({ headers, body }: Request): Promise<boolean> {
  if (!headers.has("transfer-encoding")) {
    return Number(headers.get("content-length")) > LIMITS.httpBytes;
  }
  let size = 0;
  for await (const { length } of body?.values({ preventCancel: true }) ?? []) {
    size += length;
    if (size > LIMITS.httpBytes) return true;
  }
  return false;
}

function patternOf({ path }: Route): RegExp {
  return new RegExp(`^${BASE_PATH}${path.replace(/\{\w+\}/g, "[^/]+")}$`);
}

function noSuchRoute({ req }: Context<Env>): Response {
  const others = ROUTES.filter((route) => patternOf(route).test(req.path))
    .map(({ method }) => method.toUpperCase());
  const allow = others.join(", ").replace("GET", "GET, HEAD");
  if (allow) return problem(405, `That takes a ${others.join(" or a ")}`, { allow });
  const [, target, word] = req.path.match(/\/targets\/([^/]+)\/([^/]+)$/) ?? [];
  const verbs = ROUTES.flatMap(({ path }) => path.match(/^\/targets\/\{target\}\/(.*)/)?.[1] ?? []);
  const hint = target && word ? didYouMean(word, verbs, true) : "";
  return problem(404, `There is no such route.${hint} ${BASE_PATH}/openapi.json lists them.`);
}

/** The API. Every request must bear a token, whatever it asks for. */
export function appFor(tokens: Tokens, gateway: Gateway): Hono<Env> {
  const app = new Hono<Env>({ strict: false });
  const guesses = new RateLimit(gateway.host.clock, LIMITS.refusals);
  const withoutTokens = (text: string): string => tokens.hiddenIn(text);

  app.use(async (context, next) => {
    const { sender, hangUp, onEnd } = context.env;
    const given = context.req.header("authorization")?.match(/^Bearer +(\S+)$/i)?.[1] ?? "";
    const admitted = tokens.admit(given, hangUp);
    if (!admitted) {
      gateway.refuse(sender, "no valid token");
      return guesses.take(sender)
        ? problem(401, "Send a token, as Authorization: Bearer TOKEN")
        : problem(429, "Too many requests with no valid token");
    }
    const { token, leave } = admitted;
    onEnd(leave);
    if (!gateway.messages.take(token.name)) {
      gateway.drop(token.name, "too many requests");
      return problem(429, "Too many requests");
    }
    context.set("token", token);
    await next();
    context.res.headers.set("cache-control", "no-store");
    context.res.headers.set("x-content-type-options", "nosniff");
  });
  app.use(async (context, next) =>
    await isTooLarge(context.req.raw) ? problem(413, "No route takes a body") : await next()
  );

  for (const route of ROUTES) {
    app[route.method](BASE_PATH + route.path.replace(/\{(\w+)\}/g, ":$1"), async (context) => {
      const token = context.get("token");
      const isReading = route.method === "get";
      if (!isReading && token.access !== "control") return problem(403, "This token may only view");
      const path = context.req.param() as Record<string, string>;
      // A path goes into history, and a token that was put there by mistake must not.
      if (Object.values(path).some((part) => withoutTokens(part) !== part)) {
        return problem(400, "A token belongs in the Authorization header");
      }
      let isLogged = false;
      const log = (subject: string): void => {
        isLogged = true;
        gateway.log(
          subject,
          token.name,
          withoutTokens(`${context.req.method} ${context.req.path.slice(BASE_PATH.length)}`),
          isReading,
        );
      };
      const scope = gateway.fleetCache.scopeOf(token.targets);
      // Going through a whole fleet is work, and counts for more.
      if (!route.path.startsWith("/projectors/")) {
        gateway.messages.take(token.name, scope.names.size / 20);
      }
      try {
        const caller = {
          token,
          gateway,
          scope,
          signal: context.req.raw.signal,
          log,
          hangUp: context.env.hangUp,
          wantsBody: context.req.raw.method !== "HEAD",
        };
        return await route.handle(valuesFor(route, path, new URL(context.req.url)), caller);
      } catch (error) {
        if (error instanceof NotFound) gateway.messages.take(token.name, scope.names.size / 20);
        throw error;
      } finally {
        if (!isLogged) log("http");
      }
    });
  }
  app.notFound(noSuchRoute);
  app.onError((error, context) => {
    if (error instanceof InputError) {
      return problem(statusOf(error, context.req.method), withoutTokens(error.message));
    }
    // Its client went away in mid-request, or this is a bug. Neither must stop a venue's hub.
    gateway.refuse(context.env.sender, withoutTokens(`the request failed: ${error.message}`));
    return problem(503, "The request failed");
  });
  return app;
}
