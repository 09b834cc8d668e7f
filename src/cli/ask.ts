import { InputError } from "../platform/errors.ts";
import { KeyDecoder } from "../terminal/key_decoder.ts";
import { printable } from "../text/printable.ts";
import { stderr } from "./output.ts";

/** Asks at the terminal for one line. With `masked`, it shows as stars. */
export async function ask(question: string, masked = false): Promise<string> {
  const decoder = new KeyDecoder();
  const buffer = new Uint8Array(1024);
  const typed: string[] = [];
  Deno.stdin.setRaw(true);
  stderr.write(printable(question));
  try {
    while (true) {
      const count = await Deno.stdin.read(buffer);
      if (count === null) break;
      for (const input of decoder.push(buffer.subarray(0, count))) {
        const key = input.kind === "key" ? input.key : "";
        if (key === "enter") return typed.join("");
        if (key === "ctrl-c" || key === "ctrl-d") throw new InputError("Nothing was changed");
        if (key === "backspace" && typed.pop()) stderr.write("\b \b");
        if ([...key].length !== 1) continue;
        typed.push(key);
        stderr.write(masked ? "*" : printable(key));
      }
    }
    throw new InputError("Nothing was changed");
  } finally {
    Deno.stdin.setRaw(false);
    stderr.write("\n");
  }
}
