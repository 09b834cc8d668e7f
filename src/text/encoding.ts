import { InputError } from "../platform/errors.ts";

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** The text in `bytes`, or undefined if they are not valid in that encoding. */
export function tryDecode(bytes: Uint8Array, encoding?: string): string | undefined {
  try {
    return (encoding ? new TextDecoder(encoding, { fatal: true }) : strictUtf8).decode(bytes);
  } catch {
    return undefined;
  }
}

/** The standard name of an encoding as people spell it; undefined for an unknown one. */
export function encodingName(label: string): string | undefined {
  const spellings = [label, label.replace(/[-_ ]/g, ""), label.replace(/^cp-?932$/i, "sjis")];
  for (const spelling of spellings) {
    try {
      return new TextDecoder(spelling).encoding;
    } catch {
      continue;
    }
  }
}

function utf16Order(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows as a zero beside each ASCII character.
  const zeros = [0, 0];
  const head = bytes.subarray(0, 512);
  head.forEach((byte, index) => zeros[index % 2]! += byte === 0 ? 1 : 0);
  if (zeros[1]! > head.length / 8) return "utf-16le";
  if (zeros[0]! > head.length / 8) return "utf-16be";
}

/** A file's text, and how it was stored. */
export interface DecodedFile {
  text: string;
  encoding: string;
  hasMark: boolean;
  /** Whether Windows-1252 was assumed for want of anything better. */
  assumed: boolean;
}

/** Decodes a file by its byte-order mark, else `declared`, else as UTF-8, else as Windows-1252. */
export function decodeFile(bytes: Uint8Array, path: string, declared?: string): DecodedFile {
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const encoding = hasUtf8Mark ? "utf-8" : utf16Order(bytes) ?? declared;
  const exact = tryDecode(bytes, encoding);
  if (exact === undefined && encoding) {
    throw new InputError(`Cannot read ${path}: it is not valid ${encoding}. Save it as UTF-8.`);
  }
  const text = exact ?? new TextDecoder("windows-1252").decode(bytes);
  // A DOS end-of-file mark or zero padding may trail the text.
  let end = text.length;
  while (end > 0 && "\0\x1a".includes(text[end - 1]!)) end--;
  if (text.lastIndexOf("\0", end - 1) > 0) {
    throw new InputError(`Cannot read ${path}: it is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  }
  return {
    text: text.slice(0, end).replace(/^\ufeff+/, ""),
    encoding: exact === undefined ? "windows-1252" : encoding ?? "utf-8",
    hasMark: hasUtf8Mark || bytes[0]! + bytes[1]! === 0xfe + 0xff,
    assumed: exact === undefined,
  };
}

/** JSON text, stored as `like` was. What Windows-1252 lacks is written as a JSON escape. */
export function encodeJsonLike(text: string, like: DecodedFile): Uint8Array {
  const marked = like.hasMark ? `\ufeff${text}` : text;
  if (like.encoding === "utf-8") return new TextEncoder().encode(marked);
  if (like.encoding === "windows-1252") {
    const table = new TextDecoder("windows-1252").decode(new Uint8Array(256).map((_, i) => i));
    const escaped = text.replace(/[\x80-\uffff]/g, (unit) => {
      return table.includes(unit) ? unit : `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    });
    return Uint8Array.from(escaped, (character) => table.indexOf(character));
  }
  const view = new DataView(new ArrayBuffer(marked.length * 2));
  for (let index = 0; index < marked.length; index++) {
    view.setUint16(index * 2, marked.charCodeAt(index), like.encoding === "utf-16le");
  }
  return new Uint8Array(view.buffer);
}
