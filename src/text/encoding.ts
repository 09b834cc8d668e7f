import { InputError } from "../platform/errors.ts";
import { guessEncoding } from "./guess_encoding.ts";

const CODE_PAGES: Record<string, string> = { 932: "sjis", 936: "gbk", 949: "euc-kr", 950: "big5" };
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
  const spellings = [
    label,
    label.replace(/[-_ ]/g, ""),
    CODE_PAGES[label.replace(/^(cp|ms|windows)-?/i, "")] ?? "",
  ];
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
  // Without a byte-order mark, UTF-16 shows as a zero beside each ASCII character.
  const head = bytes.subarray(0, 512);
  const zerosAt = (parity: number): number =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zerosAt(1) > head.length / 8) return "utf-16le";
  if (zerosAt(0) > head.length / 8) return "utf-16be";
}

/** A file's text, and how it was stored. */
export interface DecodedFile {
  text: string;
  encoding: string;
  /** Whether it begins with a byte-order mark. */
  hasMark: boolean;
  /** What is worth saying where the encoding had to be guessed. */
  remark?: string;
  /** Where the guess was too weak to act on, so that Windows-1252 was assumed: the best one. */
  likely?: string;
}

function strayBytes(text: string, path: string): string {
  const lines = text.split(/\r\n?|\n/).flatMap((line, index) =>
    line.includes("\ufffd") ? index + 1 : []
  );
  let more = "";
  if (lines.length === 2) more = `, as on line ${lines[1]}`;
  if (lines.length > 2) more = `, as on ${lines.length - 1} more lines`;
  return `${path}: line ${lines[0]} has a byte that is not UTF-8, and is lost${more}`;
}

function guessed(bytes: Uint8Array, path: string): Omit<DecodedFile, "hasMark"> {
  const guess = guessEncoding(bytes);
  const isSure = guess.isSure &&
    (guess.encoding === "utf-8" || tryDecode(bytes, guess.encoding) !== undefined);
  const encoding = isSure ? guess.encoding : "windows-1252";
  const text = new TextDecoder(encoding).decode(bytes);
  const remark = encoding === "utf-8"
    ? strayBytes(text, path)
    : `${path} is not UTF-8, so it is read as ${encoding.replace("windows", "Windows")}`;
  return { text, encoding, remark, ...!isSure && { likely: guess.encoding } };
}

/** Decodes a file by its byte-order mark, else `declared`, else as UTF-8, else as it seems to be. */
export function decodeFile(bytes: Uint8Array, path: string, declared?: string): DecodedFile {
  const hasUtf8Bom = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const encoding = hasUtf8Bom ? "utf-8" : utf16Order(bytes) ?? declared;
  const exact = tryDecode(bytes, encoding);
  if (exact === undefined && encoding) {
    const hasOnlyStrayBytes = hasUtf8Bom && guessEncoding(bytes).encoding === "utf-8";
    if (!hasOnlyStrayBytes) {
      throw new InputError(`Cannot read ${path}: it is not valid ${encoding}. Save it as UTF-8.`);
    }
  }
  const { text, ...how } = exact === undefined
    ? guessed(bytes, path)
    : { text: exact, encoding: encoding ?? "utf-8" };
  // A DOS end-of-file byte or zero padding may trail the text.
  let end = text.length;
  while (end > 0 && "\0\x1a".includes(text[end - 1]!)) end--;
  if (text.lastIndexOf("\0", end - 1) > 0) {
    throw new InputError(`Cannot read ${path}: it is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  }
  // FE FF or FF FE: no other two bytes have this sum.
  const hasUtf16Bom = bytes[0]! + bytes[1]! === 0xfe + 0xff;
  return {
    text: text.slice(0, end).replace(/^\ufeff+/, ""),
    ...how,
    hasMark: hasUtf8Bom || hasUtf16Bom,
  };
}

/** The bytes of each character in an encoding, found by decoding every single byte and every pair. */
function encodingTable(encoding: string): Map<string, number[]> {
  const decoder = new TextDecoder(encoding);
  const table = new Map<string, number[]>();
  const add = (bytes: number[]): void => {
    const character = decoder.decode(new Uint8Array(bytes));
    if (character.length === 1 && character !== "\ufffd") table.getOrInsert(character, bytes);
  };
  for (let byte = 0; byte <= 0xff; byte++) add([byte]);
  for (let pair = 0x8140; pair <= 0xfefe; pair++) add([pair >> 8, pair & 0xff]);
  return table;
}

/** JSON text, stored as `like` was. What its encoding lacks is written as a JSON escape. */
export function encodeJsonLike(text: string, like: DecodedFile): Uint8Array {
  const withBom = like.hasMark ? `\ufeff${text}` : text;
  if (like.encoding === "utf-8") return new TextEncoder().encode(withBom);
  if (!like.encoding.startsWith("utf-16")) {
    const table = encodingTable(like.encoding);
    const escaped = text.replace(/[\x80-\uffff]/g, (unit) => {
      return table.has(unit) ? unit : `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    });
    return new Uint8Array([...escaped].flatMap((character) => table.get(character)!));
  }
  const view = new DataView(new ArrayBuffer(withBom.length * 2));
  for (let index = 0; index < withBom.length; index++) {
    view.setUint16(index * 2, withBom.charCodeAt(index), like.encoding === "utf-16le");
  }
  return new Uint8Array(view.buffer);
}
