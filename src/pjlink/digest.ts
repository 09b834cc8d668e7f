import { md5 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";

/** The two ways to prove a password. */
export type AuthMethod = "md5" | "sha256";

/** What a controller sends to ask for SHA-256 authentication, which came with version 2.10. */
export const SHA256_REQUEST = "PJLINK 2";

function hash(method: AuthMethod, text: string): string {
  // Loading node:crypto would take as long as all else before the first byte.
  return (method === "md5" ? md5 : sha256)(new TextEncoder().encode(text)).toHex();
}

/** `count` random bytes as lower-case hexadecimal. */
export function randomHex(count: number): string {
  return crypto.getRandomValues(new Uint8Array(count)).toHex();
}

/** What goes in front of the first command under MD5 (5.1). */
export function md5Proof(nonce: string, password: string): string {
  return hash("md5", nonce + password);
}

/** What goes in front of the first command under SHA-256: our random number, then the digest. */
export function sha256Proof(theirs: string, ours: string, password: string): string {
  const mixed = (BigInt(`0x${theirs}`) ^ BigInt(`0x${ours}`)).toString(16).padStart(32, "0");
  return ours + hash("sha256", mixed + password);
}

const TELLING_DIGITS = 12;

/** `line` with any echo of `proof`, whole or in part, replaced by `[digest]`. */
export function withoutProof(line: string, proof: string): string {
  if (line.length < TELLING_DIGITS) return line;
  return line.replace(/[0-9a-f]{12,}/gi, (run) => {
    const digits = run.toLowerCase();
    for (let start = 0; start + TELLING_DIGITS <= digits.length; start++) {
      if (proof.includes(digits.slice(start, start + TELLING_DIGITS))) return "[digest]";
    }
    return run;
  });
}
