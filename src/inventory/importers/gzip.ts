import { Gunzip } from "fflate";
import { InputError } from "../../platform/errors.ts";
import { LIMITS } from "../inventory.ts";
import { MOST, refusal } from "./row.ts";

const MIB = 2 ** 20;
/** Deflate grows data at most a thousandfold, so that a piece of this size overshoots by little. */
const PIECE_BYTES = 4096;
/** A longer run of the letters of Base64 is a picture. */
const LONGEST_RUN = 1024;
const OPENING_BRACE = 0x7b;
const IS_BASE64 = Uint8Array.from(
  { length: 256 },
  (_, byte) => Number(/[A-Za-z\d+/]/.test(String.fromCharCode(byte))),
);

/**
 * Unpacks gzip, and checks its size meanwhile. Only a Companion export has reason to be larger than
 * any other file, for the pictures on its buttons. So JSON loses all but the start of each picture.
 */
export function gunzip(bytes: Uint8Array, path: string): Uint8Array {
  const kept = new Uint8Array(LIMITS.mebibytes * MIB);
  let size = 0;
  let unpacked = 0;
  let run = 0;
  const tooLarge = (mib: number): InputError => refusal(path, `it unpacks to more than ${mib} MiB`);
  const stream = new Gunzip((piece) => {
    unpacked += piece.length;
    if (unpacked > MOST.unpackedMib * MIB) throw tooLarge(MOST.unpackedMib);
    const isJson = (size > 0 ? kept : piece)[0] === OPENING_BRACE;
    for (let at = 0; at < piece.length; at++) {
      run = isJson && IS_BASE64[piece[at]!] ? run + 1 : 0;
      if (run <= LONGEST_RUN) kept[size++] = piece[at]!;
    }
    if (size > kept.length) throw tooLarge(LIMITS.mebibytes);
  });
  try {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      stream.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
    }
  } catch (error) {
    throw error instanceof InputError ? error : refusal(path, "it is gzip, and damaged");
  }
  return kept.subarray(0, size);
}
