import { setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "../build/build.ts";
import { shellWords } from "../tmux.ts";

/** The installed program, and a folder that is its home. */
export interface Bench {
  program: string;
  home: string;
  /** `target` must state the very threshold by which `isMet` was decided. */
  report(what: string, measured: string, target: string, isMet: boolean): void;
}

/** A simulated fleet. Every projector has a password, and is usually on; the last `hung` never reply. */
export interface FleetSpec {
  count: number;
  latencyMs: number;
  hung?: number;
  version?: 1 | 2;
  power?: "on" | "standby";
}

/** Milliseconds that other processes can compare with theirs. */
export const now = (): number => performance.timeOrigin + performance.now();

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) =>
    a - b
  )[Math.min(values.length - 1, Math.floor(values.length * share))]!;
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

/** Waits for a condition. What is measured is stamped as it happens, not by this loop. */
export async function until(isTrue: () => unknown, mostMs = 120_000): Promise<void> {
  for (const deadline = now() + mostMs; !isTrue(); await sleep(2)) {
    if (now() > deadline) throw new Error(`Never came true: ${isTrue}`);
  }
}

/** The words that run one of this folder's scripts. */
export function script(name: string): string[] {
  const flags = [
    "--config",
    `${ROOT}/deno.json`,
    "--allow-net",
    "--allow-read",
    "--allow-write",
    "--allow-env",
    "--allow-sys",
  ];
  return [Deno.execPath(), "run", ...flags, `${import.meta.dirname}/${name}`];
}

/**
 * The whole environment of each process that is measured. It has nothing of the user's, since a
 * variable such as NODE_EXTRA_CA_CERTS slows the start of a yardstick.
 */
export function environment({ home }: Bench): Record<string, string> {
  const folders = ["CONFIG_HOME", "DATA_HOME", "STATE_HOME", "CACHE_HOME", "RUNTIME_DIR"];
  const own = Object.fromEntries(
    folders.map((name) => [`XDG_${name}`, `${home}/${name.toLowerCase()}`]),
  );
  return {
    ...own,
    HOME: home,
    PATH: Deno.env.get("PATH") ?? "",
    DENO_NO_UPDATE_CHECK: "1",
    DENO_DIR: Deno.env.get("DENO_DIR") ?? `${Deno.env.get("HOME")}/.cache/deno`,
    TERM: "xterm-256color",
    LC_ALL: "C.UTF-8",
    NO_COLOR: "",
    SHELL: "/bin/sh",
  };
}

/** The words that run a script which only prints "quit". The time until then is the runtime's own. */
export function emptyScript({ home }: Bench): string[] {
  const path = `${home}/empty.js`;
  Deno.writeTextFileSync(path, 'Deno.stdout.writeSync(new TextEncoder().encode("quit"));');
  return [Deno.execPath(), "run", "--no-config", path];
}

/** A child process that is written to, and whose output is handed on as it comes. */
export class Child implements AsyncDisposable {
  readonly process: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;

  constructor(bench: Bench, [command, ...args]: string[], onOutput: (bytes: Uint8Array) => void) {
    const options = {
      args,
      clearEnv: true,
      env: environment(bench),
      stdin: "piped",
      stdout: "piped",
      stderr: "null",
    } as const;
    this.process = new Deno.Command(command!, options).spawn();
    this.#input = this.process.stdin.getWriter();
    this.process.stdout.pipeTo(new WritableStream({ write: onOutput }));
  }

  write(text: string): Promise<void> {
    return this.#input.write(new TextEncoder().encode(text));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.try(() => this.process.kill("SIGKILL")).catch(() => {});
    await this.process.status;
  }
}

type Counts = Record<"polls" | "requests" | "connections", number>;

/** A simulated fleet in another process. */
export interface SimulatedFleet extends AsyncDisposable {
  inventory: string;
  /** When each command that sets something arrived. */
  sets: number[];
  /** By the time of such a command: when its projector had answered the request before it. */
  freeAt: Map<number, number>;
  count: number;
  counts(): Promise<Counts>;
}

export async function startFleet(bench: Bench, spec: FleetSpec): Promise<SimulatedFleet> {
  const inventory = `${bench.home}/${crypto.randomUUID().slice(0, 4)}.json`;
  const sets: number[] = [];
  const freeAt = new Map<number, number>();
  const counts: Counts[] = [];
  let rest = "";
  const child = new Child(bench, [
    ...script("fleet_process.ts"),
    JSON.stringify({ ...spec, path: inventory }),
  ], (bytes) => {
    const lines = (rest + new TextDecoder().decode(bytes)).split("\n");
    rest = lines.pop()!;
    for (const news of lines.map((line) => JSON.parse(line))) {
      (news.setAt ? sets : counts).push(news.setAt ?? news);
      if (news.setAt) freeAt.set(news.setAt, news.freeAt);
    }
  });
  await until(() => counts.pop() !== undefined);
  const count = async (): Promise<Counts> => {
    await child.write("\n");
    await until(() => counts.length > 0);
    return counts.pop()!;
  };
  return {
    inventory,
    sets,
    freeAt,
    count: spec.count,
    counts: count,
    [Symbol.asyncDispose]: () => child[Symbol.asyncDispose](),
  };
}

/** A process's CPU time so far, and its peak memory. */
export function usageOf(pid: number): { cpuMs: number; peakMb: number } {
  const { stdout } = new Deno.Command("cat", {
    args: [`/proc/${pid}/stat`, `/proc/${pid}/status`],
  }).outputSync();
  const text = new TextDecoder().decode(stdout);
  const peak = /VmHWM:\s*(\d+)/.exec(text);
  if (!peak) throw new Error(`Process ${pid} ended while it was being measured`);
  const [user, system] = text.split(" ").slice(13, 15).map(Number);
  return {
    cpuMs: 10 * (user! + system!),
    peakMb: Number(peak[1]) * 1024 / 1e6,
  };
}

/** A command on a 120x36 pseudo-terminal, by way of `script`. */
export class Pty implements AsyncDisposable {
  bytes = 0;
  pid = 0;
  /** When the shell was about to run the command. */
  startedAt = 0;
  readonly #child: Child;
  #awaited: { pattern: RegExp; text: string; resolve: (at: number) => void } | undefined;

  constructor(bench: Bench, words: string[]) {
    const line = `stty rows 36 cols 120; echo "pid $$"; exec ${shellWords(words)}`;
    const decoder = new TextDecoder();
    this.#child = new Child(bench, ["script", "-qfc", line, "/dev/null"], (bytes) => {
      const at = now();
      const text = decoder.decode(bytes, { stream: true });
      if (this.pid === 0) {
        this.pid = Number(/\d+/.exec(text));
        this.startedAt = at;
      }
      this.bytes += bytes.length;
      const awaited = this.#awaited;
      if (!awaited) return;
      awaited.text = awaited.text.slice(-200) + text;
      if (awaited.pattern.test(awaited.text)) awaited.resolve(at);
    });
  }

  /** Resolves with the time at which output from now on matches. */
  see(pattern: RegExp): Promise<number> {
    return new Promise((resolve, reject) => {
      this.#awaited = { pattern, text: "", resolve };
      AbortSignal.timeout(60_000).onabort = () => reject(new Error(`Never saw ${pattern}`));
    });
  }

  /** Types, and returns when that was. */
  press(keys: string): number {
    const at = now();
    this.#child.write(keys);
    return at;
  }

  /** Types, and resolves with the milliseconds until the output matches. */
  async delay(keys: string, pattern: RegExp): Promise<number> {
    const seen = this.see(pattern);
    const at = this.press(keys);
    return await seen - at;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.try(() => this.pid > 0 && Deno.kill(this.pid, "SIGKILL")).catch(() => {});
    await this.#child[Symbol.asyncDispose]();
  }
}
