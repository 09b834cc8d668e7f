import type { ChannelConfig } from "../../inventory/inventory.ts";
import { systemCertificates, whyTlsFails } from "./certificates.ts";
import type { Delivery } from "./delivery.ts";

/** What is posted. A body that is no text goes as JSON. */
export interface Post {
  body: string | object;
  headers?: Record<string, string>;
}

/** Where a request goes. All of it is secret, and appears in no answer. */
type Address = Pick<ChannelConfig, "url" | "token" | "password">;

const ANSWER_WAIT_MS = 10_000;
/** What the runtime's message says, and what we say in its place: its own would name the address. */
const CAUSES: [RegExp, string][] = [
  [/dns error|lookup address/i, "cannot be reached: its host name is not found"],
  [/refused/i, "cannot be reached: the connection is refused"],
  [/timed out|TimeoutError/i, `cannot be reached: no answer within ${ANSWER_WAIT_MS / 1000} s`],
];

function causeIn(error: unknown, url: URL): string {
  let messages = "";
  for (let link = error; link instanceof Error; link = link.cause) {
    messages += ` ${link.name} ${link.message}`;
  }
  // A word in the address must not be taken for a cause.
  messages = messages.replaceAll(url.href, "");
  const cause = CAUSES.find(([pattern]) => pattern.test(messages))?.[1];
  return cause ?? whyTlsFails(messages) ?? "cannot be reached";
}

/** `Retry-After` in milliseconds. It is a number of seconds, or a date. */
function retryAfter(headers: Headers): number | undefined {
  const text = headers.get("retry-after")?.trim() ?? "";
  const sentAt = Date.parse(headers.get("date") ?? "") || Date.now();
  const ms = /^\d+(\.\d+)?$/.test(text) ? 1000 * Number(text) : Date.parse(text) - sentAt;
  return ms > 0 ? ms : undefined;
}

function authorisation({ token, password }: Address, url: URL): Record<string, string> {
  if (token) return { authorization: `Bearer ${token}` };
  if (!url.username && !url.password) return {};
  const user = decodeURIComponent(url.username);
  const pair = `${user}:${password ?? decodeURIComponent(url.password)}`;
  return { authorization: `Basic ${new TextEncoder().encode(pair).toBase64()}` };
}

function contentOf({ body, headers }: Post): { headers: Record<string, string>; body: string } {
  const isText = typeof body === "string";
  const type = isText ? "text/plain; charset=utf-8" : "application/json";
  return {
    headers: { "content-type": type, ...headers },
    body: isText ? body : JSON.stringify(body),
  };
}

/** Posts to an address, or with nothing to post makes a GET. Never throws. */
export async function request(address: Address, post?: Post): Promise<Delivery> {
  const url = new URL(address.url);
  const content = post && contentOf(post);
  try {
    const credentials = authorisation(address, url);
    url.username = "";
    url.password = "";
    using client = Deno.createHttpClient({
      caCerts: url.protocol === "https:" ? systemCertificates() : [],
    });
    const response = await fetch(url, {
      client,
      method: post ? "POST" : "GET",
      headers: { ...content?.headers, ...credentials },
      body: content?.body ?? null,
      redirect: "manual",
      signal: AbortSignal.timeout(ANSWER_WAIT_MS),
    });
    await response.body?.cancel();
    const { ok, status } = response;
    const isTemporary = status >= 500 || status === 408 || status === 429;
    const isFinal = !ok && !isTemporary;
    return {
      ok,
      answer: `answers with status ${status}`,
      isFinal,
      retryAfterMs: retryAfter(response.headers),
    };
  } catch (error) {
    return { ok: false, answer: causeIn(error, url) };
  }
}
