// Controls, line breaks, lone surrogates, and the characters that reorder the text around them.
const UNSAFE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/gu;

/** A character as `\x1b` or `\u{202e}`. */
function escapeCharacter(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  return code <= 0xff ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u{${code.toString(16)}}`;
}

/** One line of text that cannot act on a terminal: control characters show escaped. */
export function printable(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}
