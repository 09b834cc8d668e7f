import type { ChannelConfig } from "../../inventory/inventory.ts";
import { systemCertificates } from "./certificates.ts";
import type { Delivery } from "./delivery.ts";

/** What is posted. A body that is no text goes as JSON. */
export interface Post {
  body: string | object;
  headers?: Record<string, string>;
}

const ANSWER_WAIT_MS = 10_000;
/** What the runtime's message says, and what we say in its place: its own would name the address. */
const CAUSES: [RegExp, string][] = [
  [
    /UnknownIssuer|self.?signed|CaUsedAsEndEntity/i,
    "fails TLS: its certificate is from no authority that this system trusts",
  ],
  [/expired|not valid yet/i, "fails TLS: its certificate is out of date, or this clock is wrong"],
  [/NotValidForName|not valid for/i, "fails TLS: its certificate is for another name"],
  [/certificate|\btls\b|handshake|corrupt message/i, "fails TLS"],
  [/dns error|lookup address/i, "cannot be reached: its host name is not found"],
  [/refused/i, "cannot be reached: the connection is refused"],
  [/timed out|TimeoutError/i, `cannot be reached: no answer within ${ANSWER_WAIT_MS / 1000} s`],
];

function causeIn(error: unknown, url: URL): string {
  let story = "";
  for (let link = error; link instanceof Error; link = link.cause) {
    story += ` ${link.name} ${link.message}`;
  }
  story = story.replaceAll(url.href, "");
  return CAUSES.find(([pattern]) => pattern.test(story))?.[1] ?? "cannot be reached";
}

/** `Retry-After` in milliseconds. It is a number of seconds, or a date. */
function retryAfter(headers: Headers): number | undefined {
  const text = headers.get("retry-after")?.trim() ?? "";
  const sentAt = Date.parse(headers.get("date") ?? "") || Date.now();
  const ms = /^\d+(\.\d+)?$/.test(text) ? 1000 * Number(text) : Date.parse(text) - sentAt;
  return ms > 0 ? ms : undefined;
}

function authorisation({ token, password }: ChannelConfig, url: URL): Record<string, string> {
  if (token) return { authorization: `Bearer ${token}` };
  if (!url.username && !url.password) return {};
  const pair = `${decodeURIComponent(url.username)}:${
    password ?? decodeURIComponent(url.password)
  }`;
  return { authorization: `Basic ${new TextEncoder().encode(pair).toBase64()}` };
}

/** Posts to a channel's address. It is a secret, and appears in no answer. */
export async function post(channel: ChannelConfig, { body, headers }: Post): Promise<Delivery> {
  const url = new URL(channel.url);
  const isText = typeof body === "string";
  try {
    const credentials = authorisation(channel, url);
    url.username = url.password = "";
    using client = Deno.createHttpClient({
      caCerts: url.protocol === "https:" ? systemCertificates() : [],
    });
    const response = await fetch(url, {
      client,
      method: "POST",
      headers: {
        "content-type": isText ? "text/plain; charset=utf-8" : "application/json",
        ...credentials,
        ...headers,
      },
      body: isText ? body : JSON.stringify(body),
      redirect: "manual",
      signal: AbortSignal.timeout(ANSWER_WAIT_MS),
    });
    await response.body?.cancel();
    const { ok, status } = response;
    const isFinal = !ok && status < 500 && status !== 408 && status !== 429;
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
