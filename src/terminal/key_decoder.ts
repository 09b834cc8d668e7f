/**
 * A key by name ("up", "ctrl-c") or as its character; or text that was pasted. The keys "click",
 * "wheel-up" and "wheel-down" come with the cell that the pointer is `at`, counted from 0.
 */
export type Input =
  | { kind: "key"; key: string; at?: { x: number; y: number } }
  | { kind: "paste"; text: string };

/** How long a lone Esc waits for the rest of a sequence that a slow link has split. */
const ESCAPE_WAIT_MS = 80;
/** How long an unfinished sequence swallows what follows. */
const SEQUENCE_WAIT_MS = 1500;
const LONGEST_PASTE = 4096;
const PASTE_END = "\x1b[201~";

const CONTROLS: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
};
const BY_LETTER: Record<string, string> = {
  A: "up",
  B: "down",
  C: "right",
  D: "left",
  H: "home",
  F: "end",
  Z: "backtab",
  P: "f1",
  Q: "f2",
  R: "f3",
  S: "f4",
};
const BY_NUMBER: Record<string, string> = {
  1: "home",
  7: "home",
  4: "end",
  8: "end",
  3: "delete",
  5: "pageup",
  6: "pagedown",
  ...Object.fromEntries(
    [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24].map((code, index) => [code, `f${index + 1}`]),
  ),
};
const BUTTONS: Record<number, string> = { 0: "click", 64: "wheel-up", 65: "wheel-down" };

type State = "ground" | "escape" | "csi" | "ss3" | "linux-f" | "mouse" | "string" | "paste";

/** The key of a CSI or SS3 sequence that ends in `final`; undefined if it is none of ours. */
function keyOfSequence(parameters: string, final: string): string | undefined {
  const isNumbered = final === "~";
  if (!isNumbered && !/^(1?;?\d)?$/.test(parameters)) return undefined;
  const key = isNumbered ? BY_NUMBER[parameters.split(";")[0]!] : BY_LETTER[final];
  // F2 and up may be hotkeys. Neither Alt-F4 nor a report of the cursor's place may fire one.
  const mayBeHotkey = /^f(?!1$)\d/.test(key ?? "");
  const isModified = isNumbered ? parameters.includes(";") : parameters !== "";
  return mayBeHotkey && isModified ? undefined : key;
}

/** Turns a terminal's bytes into keys, however they are split. Unknown sequences vanish whole. */
export class KeyDecoder {
  readonly #text = new TextDecoder();
  #state: State = "ground";
  #collected = "";
  #tail = "";
  #previous = "";
  #found: Input[] = [];
  readonly #hearsMouse: boolean;

  constructor(hearsMouse = false) {
    this.#hearsMouse = hearsMouse;
  }

  /** How long to wait for more bytes before calling `expire`; undefined for no limit. */
  get waitMs(): number | undefined {
    if (this.#state === "ground" || this.#state === "paste") return undefined;
    return this.#state === "escape" ? ESCAPE_WAIT_MS : SEQUENCE_WAIT_MS;
  }

  /** The inputs that one read completes. */
  push(bytes: Uint8Array): Input[] {
    const text = this.#text.decode(bytes, { stream: true });
    // Ctrl-C ends a paste whose closing sequence was lost.
    if (this.#state === "paste" && text === "\x03") this.#state = "ground";
    let isFirst = true;
    for (const character of text) {
      this.#take(character, isFirst);
      this.#previous = character;
      isFirst = false;
    }
    return this.#found.splice(0);
  }

  /** Gives up waiting: a lone Esc was the Esc key. */
  expire(): Input[] {
    if (this.#state === "escape") this.#key("escape");
    if (this.#state !== "paste") this.#state = "ground";
    return this.#found.splice(0);
  }

  #key(key: string | undefined): void {
    this.#state = "ground";
    if (key) this.#found.push({ kind: "key", key });
  }

  #pointer([button, x, y]: number[]): void {
    this.#state = "ground";
    const key = this.#hearsMouse && BUTTONS[button!];
    if (key) this.#found.push({ kind: "key", key, at: { x: x! - 1, y: y! - 1 } });
  }

  #enter(state: State): void {
    this.#state = state;
    this.#collected = "";
    this.#tail = "";
  }

  #take(character: string, isFirstOfRead: boolean): void {
    switch (this.#state) {
      case "ground":
        return this.#plain(character);
      case "escape":
        return this.#afterEscape(character, isFirstOfRead);
      case "csi":
      case "ss3":
        return this.#inSequence(character);
      case "linux-f":
        return this.#key(
          /[A-E]/.test(character) ? `f${"ABCDE".indexOf(character) + 1}` : undefined,
        );
      case "mouse":
        this.#collected += character;
        if (this.#collected.length < 3) return;
        return this.#pointer([...this.#collected].map((byte) => byte.charCodeAt(0) - 32));
      case "string":
        if (character === "\x07" || (character === "\\" && this.#previous === "\x1b")) {
          this.#state = "ground";
        }
        return;
      case "paste":
        return this.#inPaste(character);
    }
  }

  #plain(character: string): void {
    if (character === "\x1b") return this.#enter("escape");
    if (character === "\n" && this.#previous === "\r") return;
    const code = character.charCodeAt(0);
    if (CONTROLS[character]) this.#key(CONTROLS[character]);
    else if (code >= 1 && code <= 26) this.#key(`ctrl-${String.fromCharCode(code + 96)}`);
    else this.#key(/[\p{Cc}\ufffd]/u.test(character) ? undefined : character);
  }

  #afterEscape(character: string, isFirstOfRead: boolean): void {
    if (character === "[") return this.#enter("csi");
    if (character === "O") return this.#enter("ss3");
    if ("]PX^_".includes(character)) return this.#enter("string");
    // Alt and a letter come in one read. Alt-B, a habit in text fields, must not blank a screen.
    if (!isFirstOfRead && /[a-z]/i.test(character)) return this.#key(`alt-${character}`);
    this.#key("escape");
    this.#plain(character);
  }

  #inSequence(character: string): void {
    if (character < " " || character > "~") {
      this.#state = "ground";
      return this.#plain(character);
    }
    if (character < "@") {
      if (this.#collected.length < 32) this.#collected += character;
      // rxvt ends shifted keys with "$", which elsewhere is followed by a final letter.
      if (/^\d\$$/.test(this.#collected)) this.#state = "ground";
      return;
    }
    const parameters = this.#collected;
    const isBareCsi = this.#state === "csi" && parameters === "";
    if (isBareCsi && character === "[") return this.#enter("linux-f");
    if (isBareCsi && character === "M") return this.#enter("mouse");
    if (character === "~" && parameters === "200") return this.#enter("paste");
    if (character === "M" && /^<\d+;\d+;\d+$/.test(parameters)) {
      return this.#pointer(parameters.slice(1).split(";").map(Number));
    }
    if (this.#state === "ss3" && character === "M") return this.#key("enter");
    this.#key(keyOfSequence(parameters, character));
  }

  #inPaste(character: string): void {
    if (this.#collected.length < LONGEST_PASTE + PASTE_END.length) this.#collected += character;
    this.#tail = (this.#tail + character).slice(-PASTE_END.length);
    if (this.#tail !== PASTE_END) return;
    this.#state = "ground";
    this.#found.push({ kind: "paste", text: this.#collected.slice(0, -PASTE_END.length) });
  }
}
