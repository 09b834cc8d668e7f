import { Inflate, Unzip, type UnzipDecoder } from "fflate";
// @ts-types="./saxen.d.ts"
import { Parser } from "saxen";
import { MOST, refusal } from "../row.ts";

// The XML parts of a workbook. Each is unpacked and parsed in pieces, and never held whole.

/** Deflate grows data at most a thousandfold, so that a piece of this size overshoots by little. */
const PIECE_BYTES = 2048;
const DEFLATE = 8;

/** What is done with the elements of a part. Names come without their prefix. */
export interface XmlReader {
  open?(name: string, attributes: () => Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Once this is true, the rest of the part is not read. */
  isDone?(): boolean;
}

/** Hands a part on as it is packed, so that it is unpacked only if it is needed. */
class KeepPacked implements UnzipDecoder {
  static readonly compression = DEFLATE;
  ondata!: UnzipDecoder["ondata"];

  push(piece: Uint8Array, isLast: boolean): void {
    this.ondata(null, piece as Uint8Array<ArrayBuffer>, isLast);
  }
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function parserFor(reader: XmlReader): Parser {
  const parser = new Parser();
  parser.on("error", (error) => {
    throw error;
  });
  parser.on("openTag", (name, attributes, decode) =>
    reader.open?.(withoutPrefix(name), () => {
      const plain: Record<string, string> = {};
      const all = attributes();
      for (const key in all) plain[withoutPrefix(key)] = decode(all[key]!);
      return plain;
    }));
  parser.on("text", (text, decode) => reader.text?.(decode(text)));
  parser.on("cdata", (text) => reader.text?.(text));
  parser.on("closeTag", (name) => reader.close?.(withoutPrefix(name)));
  return parser;
}

/** A zip archive. The sizes that it states are not trusted: what comes out of it is counted. */
export class Archive {
  readonly #path: string;
  readonly #parts = new Map<string, { isPacked: boolean; pieces: Uint8Array[] }>();
  #unpacked = 0;

  constructor(bytes: Uint8Array, path: string) {
    this.#path = path;
    const unzip = new Unzip((file) => {
      const pieces: Uint8Array[] = [];
      file.ondata = (error, piece, isLast) => {
        if (error) throw error;
        pieces.push(piece);
        const name = file.name.replaceAll("\\", "/").toLowerCase();
        if (isLast) this.#parts.set(name, { isPacked: file.compression === DEFLATE, pieces });
      };
      file.start();
    });
    unzip.register(KeepPacked);
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      unzip.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
    }
  }

  /** The names of its parts, in lower case. */
  get names(): string[] {
    return [...this.#parts.keys()];
  }

  /** Reads one part, if it has that. */
  read(name: string, reader: XmlReader): void {
    const part = this.#parts.get(name.toLowerCase());
    if (!part) return;
    const parser = parserFor(reader);
    const decoder = new TextDecoder();
    const take = (bytes: Uint8Array): void => {
      this.#unpacked += bytes.length;
      if (this.#unpacked > MOST.unpackedMib * 2 ** 20) {
        throw refusal(this.#path, `it unpacks to more than ${MOST.unpackedMib} MiB`);
      }
      parser.write(decoder.decode(bytes, { stream: true }));
    };
    const inflate = new Inflate(take);
    for (const piece of part.pieces) {
      if (reader.isDone?.()) return;
      if (part.isPacked) inflate.push(piece);
      else take(piece);
    }
    if (part.isPacked) inflate.push(new Uint8Array(), true);
    parser.end();
  }
}
