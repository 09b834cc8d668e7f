import { setTimeout as sleep } from "node:timers/promises";
import { ROOT, RUN_FLAGS } from "../../scripts/build/build.ts";
import { shellWords, Tmux } from "../../scripts/tmux.ts";
import { ProjectorServer } from "../../src/simulator/mod.ts";

const decode = (bytes) => new TextDecoder().decode(bytes);
const info = new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync();
const DENO_DIR = JSON.parse(decode(info.stdout)).denoDir;

/** `.ci/run` names a bundle of the program here, which starts much faster than the source. */
const BUNDLE = Deno.env.get("PJCONSOLE_TEST_BUNDLE");

/** The real program, with the permissions that its task has. */
export const PROGRAM = [
  Deno.execPath(),
  "run",
  ...BUNDLE ? ["--no-config"] : ["--config", `${ROOT}/deno.json`],
  ...RUN_FLAGS,
  BUNDLE ?? `${ROOT}/src/main.ts`,
];

export function hasTool(tool) {
  return new Deno.Command("sh", { args: ["-c", `command -v ${tool}`] }).outputSync().success;
}

/** A test that needs outside tools. Without them it is skipped with a message, except in CI. */
export function testWith(tools, name, fn) {
  const missing = Deno.env.get("CI") ? [] : tools.filter((tool) => !hasTool(tool));
  const skipped = missing.length > 0 ? ` (skipped: install ${missing.join(", ")})` : "";
  Deno.test({ name: name + skipped, ignore: missing.length > 0, fn });
}

/** Waits until `check` returns something truthy, and returns that. */
export async function eventually(check, mostMs = 30_000) {
  for (const deadline = performance.now() + mostMs; performance.now() < deadline; await sleep(25)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Never came true: ${check}`);
}

export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** A folder that is HOME and working folder to the program, and all that a test starts in it. */
export class Workspace {
  dir = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "pj-" }));
  env = {
    HOME: this.dir,
    XDG_RUNTIME_DIR: `${this.dir}/run`,
    USER: "tester",
    PATH: "/usr/bin:/bin:/usr/sbin",
    LANG: "C.UTF-8",
    DENO_DIR,
    DENO_NO_UPDATE_CHECK: "1",
  };
  program = PROGRAM;
  #cleanUps = new AsyncDisposableStack();

  path = (name) => `${this.dir}/${name}`;
  read = (name) => Deno.readTextFileSync(this.path(name));

  write(name, content, mode = 0o600) {
    const isData = typeof content !== "string" && !(content instanceof Uint8Array);
    const text = isData ? JSON.stringify(content) : content;
    Deno.writeFileSync(
      this.path(name),
      typeof text === "string" ? new TextEncoder().encode(text) : text,
      { mode },
    );
    return this.path(name);
  }

  /** Makes the wall clock of every later run read `iso` now, and go on from there. */
  setClock(iso) {
    const skewMs = Date.parse(iso) - Date.now();
    const script = `const now = Date.now; Date.now = () => now() + ${skewMs};`;
    const preload = `--preload=${this.write("clock.js", script)}`;
    this.program = this.program.filter((word) => word !== preload).toSpliced(2, 0, preload);
  }

  /** Starts a simulated projector. `entry` is its line for an inventory. */
  projector(spec = {}, address = undefined) {
    const server = new ProjectorServer({ warmUpMs: 1500, coolDownMs: 500, ...spec }, address);
    this.#cleanUps.defer(() => server.close());
    const lines = [];
    server.onArrival = ({ line }) => lines.push(line);
    const entry = {
      name: server.device.spec.name,
      ...server.address,
      password: spec.password,
      ...spec.entry,
    };
    return Object.assign(server, {
      entry,
      lines,
      sets: () => lines.filter((line) => !line.includes("?")),
    });
  }

  /** Starts projectors, and writes projectors.json for them. */
  fleet(specs, rest = {}) {
    const servers = specs.map((spec) => this.projector(spec));
    this.write("projectors.json", { projectors: servers.map(({ entry }) => entry), ...rest });
    return servers;
  }

  /** Starts any command. `out` and `err` grow as it prints; `ended` gives them with its code. */
  spawn([command, ...args], { env = {}, stdin } = {}) {
    const child = new Deno.Command(command, {
      args,
      cwd: this.dir,
      clearEnv: true,
      env: { ...this.env, ...env },
      stdin: stdin === undefined ? "null" : "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    if (stdin !== undefined) new Blob([stdin]).stream().pipeTo(child.stdin);
    let isOver = false;
    const process = {
      pid: child.pid,
      out: "",
      err: "",
      kill: (signal) => isOver || child.kill(signal),
    };
    const gather = async (stream, key) => {
      for await (
        const text of stream.pipeThrough(new TextDecoderStream("utf-8", { ignoreBOM: true }))
      ) process[key] += text;
    };
    const status = child.status.finally(() => isOver = true);
    process.ended = Promise.all([status, gather(child.stdout, "out"), gather(child.stderr, "err")])
      .then(([{ code }]) => ({ code, out: process.out, err: process.err }));
    this.#cleanUps.defer(() => (process.kill("SIGKILL"), process.ended));
    return process;
  }

  start = (args, options) => this.spawn([...this.program, ...args], options);
  run = (...args) => this.start(args).ended;
  json = async (...args) => JSON.parse((await this.run(...args, "--json")).out);

  /** Starts a hub, and waits until it serves. */
  async serve(...args) {
    const hub = this.start(["serve", "--notify", "off", ...args]);
    await eventually(() => hub.err.includes("Serving"));
    return hub;
  }

  /** The console's command line for a shell. */
  line = (...args) => shellWords([...this.program, "--notify", "off", ...args]);

  /** Runs a shell line in tmux. */
  tmux(line, { env, ...options } = {}) {
    return this.#cleanUps.use(
      new Tmux(line, { cwd: this.dir, env: { ...this.env, ...env }, ...options }),
    );
  }

  /** Runs the console in tmux. */
  console = (args = [], options = {}) => this.tmux(`exec ${this.line(...args)}`, options);

  async [Symbol.asyncDispose]() {
    await this.#cleanUps.disposeAsync();
    // A console that has just lost its terminal may still be writing its history.
    await eventually(() =>
      Deno.remove(this.dir, { recursive: true }).then(() => true, () => false)
    );
  }
}
