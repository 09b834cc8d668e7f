import { ERROR_WORDS, type ErrorCode } from "../pjlink/mod.ts";
import type { Quirk } from "./quirks.ts";

const encoder = new TextEncoder();
let shiftJis: Map<string, number[]> | undefined;

/** The runtime only decodes Shift_JIS, so the encoding table is made by decoding every pair. */
function shiftJisTable(): Map<string, number[]> {
  if (shiftJis) return shiftJis;
  const decoder = new TextDecoder("shift_jis");
  const table = new Map<string, number[]>();
  for (let pair = 0x8140; pair <= 0xeaa4; pair++) {
    const bytes = [pair >> 8, pair & 0xff];
    const text = decoder.decode(new Uint8Array(bytes));
    if (text.length === 1 && text !== "\ufffd") table.set(text, bytes);
  }
  shiftJis = table;
  return table;
}

function encode(line: string, quirks: ReadonlySet<Quirk>): Uint8Array {
  if (!quirks.has("shift-jis-name") && !quirks.has("latin1-name")) return encoder.encode(line);
  const table = quirks.has("shift-jis-name") ? shiftJisTable() : undefined;
  return new Uint8Array([...line].flatMap((character) => {
    const code = character.charCodeAt(0);
    return table?.get(character) ?? (code <= 0xff ? code : 0x3f);
  }));
}

function reworded(line: string, quirks: ReadonlySet<Quirk>): string {
  const error = /^%.{5}=(ERR[1-4])$/.exec(line)?.[1] as ErrorCode | undefined;
  if (!error) return line;
  if (error === "ERR1" && quirks.has("invalid-command")) return "Invalid Command";
  const words = quirks.has("explained-errors") ? ` (${ERROR_WORDS[error]})` : "";
  return (quirks.has("bare-errors") ? error : line) + words;
}

/** A projector's line as the pieces in which a projector with these quirks writes it. */
export function wireForm(proper: string, quirks: ReadonlySet<Quirk>): Uint8Array[] {
  const line = reworded(proper, quirks);
  const text = quirks.has("lower-case")
    ? line.replace(/^PJLINK.*|^%.{5}=(?:OK$|ERR\d$)?/, (keywords) => keywords.toLowerCase())
    : line;
  if (quirks.has("open-greeting") && /^PJLINK [01]/.test(line)) return [encode(text, quirks)];
  if (!quirks.has("messy-lines")) return [encode(`${text}\r`, quirks)];
  const bytes = encode(`\r\n\0\0${text}\r\n`, quirks);
  return [bytes.subarray(0, 7), bytes.subarray(7)];
}
