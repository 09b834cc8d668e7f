import { type AuthMethod, md5Proof, randomHex, SHA256_REQUEST, sha256Proof } from "./digest.ts";
import { LineReader } from "./line_reader.ts";
import { decodeLine, parseRequest, type Request } from "./lines.ts";
import { QUERIES } from "./queries.ts";
import type { Mute } from "./values.ts";

// The projector's side of a connection, which the simulator and the pass-through both play.

/** How long a projector waits for a silent controller (5.4). */
export const IDLE_MS = 30_000;
export const REFUSAL = "PJLINK ERRA";

function queriesOfClass(version: 1 | 2): string[] {
  return Object.values(QUERIES).filter((query) =>
    query.class === version || query.class === "either"
  ).map(({ name }) => name);
}

/** The names of each class: its queries, and the commands that are no query. */
const COMMANDS = {
  1: new Set(queriesOfClass(1)),
  2: new Set([...queriesOfClass(2), "INNM", "SVOL", "MVOL"]),
};

/** Whether the request's class has a command of that name. */
export function isDefined(request: Request): boolean {
  return COMMANDS[request.class].has(request.name);
}

/** The reply to a request, less the terminator (2.2). */
export function formatReply(request: Request, value: string): string {
  return `%${request.class}${request.name}=${value}`;
}

/** The value of a reply to `AVMT ?`. */
export function formatMute({ video, audio }: Mute): string {
  return video || audio ? `${Number(video) + 2 * Number(audio)}1` : "30";
}

/** The lines of a controller, until it closes. With `takesUnended`, a last one with no end counts. */
export async function* linesFrom(
  peer: { read(buffer: Uint8Array): Promise<number | null> },
  takesUnended: boolean,
): AsyncGenerator<string> {
  const reader = new LineReader();
  const buffer = new Uint8Array(256);
  while (true) {
    const count = await peer.read(buffer);
    if (count === null) break;
    for (const line of reader.push(buffer.subarray(0, count))) {
      if (line !== "overlong") yield decodeLine(line);
    }
  }
  if (takesUnended && reader.midLine) yield decodeLine(reader.partial);
}

/** What a controller's line comes to. A malformed one gets no reply (6). */
export type Heard =
  | { kind: "request"; request: Request; line: string }
  | { kind: "challenge"; reply: string }
  | { kind: "refused" | "nothing" };

/** Greets one controller, and checks its password (5). */
export class Admission {
  readonly greeting: string;
  readonly #password: string;
  readonly #methods: readonly AuthMethod[];
  readonly #nonce = randomHex(4);
  #state: "locked" | "open" | "refused";
  #random: string | undefined;
  #proof = "";

  constructor(password: string | undefined, methods: readonly AuthMethod[]) {
    this.greeting = password === undefined ? "PJLINK 0" : `PJLINK 1 ${this.#nonce}`;
    this.#state = password === undefined ? "open" : "locked";
    this.#password = password ?? "";
    this.#methods = methods;
  }

  /** Takes no more lines. */
  shut(): void {
    this.#state = "refused";
  }

  hear(text: string): Heard {
    if (this.#state === "refused") return { kind: "nothing" };
    if (this.#state === "locked") {
      if (text === SHA256_REQUEST && this.#methods.includes("sha256")) {
        this.#random = randomHex(16);
        return { kind: "challenge", reply: `${SHA256_REQUEST} ${this.#random}` };
      }
      const proof = this.#proofFor(text);
      this.#state = proof && text.startsWith(proof) ? "open" : "refused";
      if (this.#state === "refused") return { kind: "refused" };
      this.#proof = proof!;
    }
    // A controller may repeat the digest on every command (5.3).
    const line = text.startsWith(this.#proof) ? text.slice(this.#proof.length) : text;
    const request = parseRequest(line);
    return request ? { kind: "request", request, line } : { kind: "nothing" };
  }

  #proofFor(text: string): string | undefined {
    const theirs = /^[0-9a-f]{32}/.exec(text)?.[0];
    if (this.#random && theirs) return sha256Proof(this.#random, theirs, this.#password);
    return this.#methods.includes("md5") ? md5Proof(this.#nonce, this.#password) : undefined;
  }
}
