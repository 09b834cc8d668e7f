import { dirname } from "node:path";
import { addressKey } from "../inventory/mod.ts";
import type { Address } from "../platform/address.ts";
import { Alarm, type Clock } from "../platform/clock.ts";
import { ignoringErrors } from "../platform/errors.ts";
import { writeAtomically } from "../platform/files.ts";
import { type MemoryStore, parseMemory } from "./memory.ts";

const WRITE_AFTER_MS = 50;
/** How many outdated lines the file may have, beyond one for each projector. */
const SLACK = 500;

/**
 * Memories in one file, a line each: the address, a tab, the text. News is appended and the last
 * line wins, so runs at the same time need no lock. A cache that cannot be read or written costs a
 * later run some time, and nothing else.
 */
export class MemoryFile implements MemoryStore {
  readonly #path: string;
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  #texts: Map<string, string> | undefined;
  #lineCount = 0;
  #unwritten = "";

  constructor(path: string, clock: Clock) {
    this.#path = path;
    this.#clock = clock;
    this.#alarm = new Alarm(clock, () => this.flush());
  }

  read(address: Address): string | undefined {
    this.#texts ??= this.#load();
    return this.#texts.get(addressKey(address));
  }

  write(address: Address, text: string): void {
    this.#texts ??= this.#load();
    this.#texts.set(addressKey(address), text);
    // The line end comes first, so that a line which a full disk cut short spoils no other.
    this.#unwritten += `\n${addressKey(address)}\t${text}`;
    this.#lineCount++;
    this.#alarm.in(WRITE_AFTER_MS);
  }

  /** Writes what has gathered. */
  flush(): void {
    this.#alarm.clear();
    const lines = this.#unwritten;
    this.#unwritten = "";
    if (lines === "") return;
    ignoringErrors(() => {
      Deno.mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      Deno.writeTextFileSync(this.#path, lines, { append: true, mode: 0o600 });
      if (this.#lineCount > 2 * this.#texts!.size + SLACK) this.#compact();
    });
  }

  #load(): Map<string, string> {
    let lines: string[] = [];
    ignoringErrors(() => lines = Deno.readTextFileSync(this.#path).split("\n"));
    this.#lineCount = lines.length;
    return new Map(lines.flatMap((line) => {
      const tab = line.indexOf("\t");
      return tab > 0 ? [[line.slice(0, tab), line.slice(tab + 1)]] : [];
    }));
  }

  #compact(): void {
    const kept = [...this.#load()].filter(([, text]) => parseMemory(text, this.#clock.now()));
    this.#texts = new Map(kept);
    this.#lineCount = kept.length;
    writeAtomically(this.#path, kept.map((pair) => pair.join("\t")).join("\n"));
  }
}
