import { setTimeout as sleep } from "node:timers/promises";

/** Where and how a command runs in tmux. */
export interface TmuxOptions {
  width?: number;
  height?: number;
  cwd?: string;
  env?: Record<string, string>;
}

/** Words as a shell must be given them. */
export function shellWords(words: readonly string[]): string {
  return words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(" ");
}

/** A tmux server of our own, with one pane in it. Disposing of it ends the server. */
export class Tmux implements Disposable {
  readonly #folder = Deno.makeTempDirSync({ prefix: "tmux-" });

  /** Starts `command`, a line for the shell. */
  constructor(
    command: string,
    { width = 80, height = 24, cwd = Deno.cwd(), env = {} }: TmuxOptions = {},
  ) {
    const variables = Object.entries({
      PATH: "/usr/bin:/bin",
      TERM: "tmux-256color",
      LANG: "C.UTF-8",
      ...env,
    });
    const line = shellWords([
      "env",
      "-i",
      ...variables.map((pair) => pair.join("=")),
      "sh",
      "-c",
      command,
    ]);
    Deno.writeTextFileSync(`${this.#folder}/conf`, "set -g status off\nset -g remain-on-exit on\n");
    const size = ["-x", String(width), "-y", String(height)];
    this.run("-f", `${this.#folder}/conf`, "new-session", "-d", ...size, "-c", cwd, `exec ${line}`);
  }

  /** Runs a tmux command, and returns what it prints. */
  run(...args: string[]): string {
    const output = new Deno.Command("tmux", {
      args: ["-u", "-S", `${this.#folder}/socket`, ...args],
    }).outputSync();
    if (!output.success) {
      throw new Error(`tmux ${args[0]}: ${new TextDecoder().decode(output.stderr)}`);
    }
    return new TextDecoder().decode(output.stdout);
  }

  /** The value of one of tmux's formats, such as `pane_pid`. */
  value(format: string): string {
    return this.run("display-message", "-p", `#{${format}}`).trim();
  }

  screen(): string {
    return this.run("capture-pane", "-p");
  }

  /** Presses keys, by tmux's names for them. */
  press(...keys: string[]): void {
    for (const key of keys) this.run("send-keys", "--", key);
  }

  type(text: string): void {
    this.run("send-keys", "-l", "--", text);
  }

  /** Waits until the screen matches, and returns it. Throws, with the screen, if it never does. */
  async see(wanted: RegExp | ((screen: string) => boolean), mostMs = 30_000): Promise<string> {
    const deadline = performance.now() + mostMs;
    while (true) {
      const screen = this.screen();
      if (wanted instanceof RegExp ? wanted.test(screen) : wanted(screen)) return screen;
      if (performance.now() > deadline) throw new Error(`Never saw ${wanted} on:\n${screen}`);
      await sleep(40);
    }
  }

  [Symbol.dispose](): void {
    this.run("kill-server");
    Deno.removeSync(this.#folder, { recursive: true });
  }
}
