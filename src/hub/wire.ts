import type { Depth, FleetChange, FleetSnapshot, HistoryQuery, Submission } from "../fleet/mod.ts";
import type { ProbeRequest } from "../fleet/probing.ts";
import type { HoursRequest, PauseRequest, StoryQuery } from "../fleet/services.ts";

// One JSON object a line, in UTF-8, in both directions.

/** Raised whenever an older peer would misunderstand. */
export const WIRE_VERSION = 1;
/** The hub sends something at least this often, so that a client can tell when it is stuck. */
export const HEARTBEAT_MS = 2000;

/** A client's first line. */
export interface Hello {
  version: number;
  user: string;
  /** Consoles count as operators; one-off commands do not. */
  console: boolean;
  traffic: boolean;
}

/** What a client can ask. `at` lets the hub refuse a command that has lain in the socket. */
export type Call =
  | { call: "submit"; submission: Submission; at: number }
  | { call: "cancel"; ids: number[] }
  | { call: "read"; projectors: string[]; depth: Depth }
  | { call: "history"; query: HistoryQuery }
  | { call: "mark"; request: PauseRequest }
  | { call: "change-hours"; request: HoursRequest }
  | { call: "note"; projectors: string[]; text: string }
  | { call: "stories"; query: StoryQuery }
  | { call: "probe"; request: ProbeRequest }
  | { call: "stop-probe"; projector: string }
  | { call: "link-quality"; projectors: string[] }
  | { call: "test-alerts" };

/** A line from the hub. Its first has `version`, and `snapshot` or `error`. */
export interface FromHub {
  version?: number;
  snapshot?: FleetSnapshot;
  change?: FleetChange;
  /** The call that `result` or `error` answers. */
  id?: number;
  result?: unknown;
  error?: string;
}

const encoder = new TextEncoder();
const NEWLINE = 0x0a;

/** A message as it goes on the wire. */
export function frame(message: Hello | (Call & { id: number }) | FromHub): Uint8Array {
  return encoder.encode(`${JSON.stringify(message)}\n`);
}

/** The messages that come on a connection. Throws at one that is no JSON or longer than allowed. */
export async function* messagesOn(
  connection: Pick<Deno.Conn, "read">,
  mostBytes: () => number,
): AsyncGenerator<unknown> {
  const buffer = new Uint8Array(64 * 1024);
  const decoder = new TextDecoder();
  let line = "";
  let size = 0;
  while (true) {
    const count = await connection.read(buffer);
    if (count === null) return;
    let rest = buffer.subarray(0, count);
    while (rest.length > 0) {
      const newlineAt = rest.indexOf(NEWLINE);
      const endsLine = newlineAt >= 0;
      const piece = endsLine ? rest.subarray(0, newlineAt + 1) : rest;
      rest = rest.subarray(piece.length);
      size += piece.length;
      if (size > mostBytes()) throw new RangeError("a message is too long");
      line += decoder.decode(piece, { stream: !endsLine });
      if (!endsLine) break;
      const message: unknown = JSON.parse(line);
      line = "";
      size = 0;
      yield message;
    }
  }
}
