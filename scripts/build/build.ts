import { dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import config from "../../deno.json" with { type: "json" };
import { ignoringErrors, InputError } from "../../src/platform/errors.ts";
import { ProjectorServer } from "../../src/simulator/mod.ts";
import { launcher } from "./launcher.ts";
import { deferBuiltins, hideDynamicImports, withWholeCache } from "./quick_start.ts";

/** The project's folder. */
export const ROOT: string = resolve(import.meta.dirname!, "../..");

/** The flags of the `start` task, so that a build can do what that can, and no more. */
export const RUN_FLAGS: string[] = config.tasks.start.split(" ").filter((word) =>
  word.startsWith("--")
);

/** What to build. */
export interface BuildOptions {
  offline?: boolean | undefined;
  target?: string | undefined;
  /** The folder for the result. */
  out: string;
}

async function run(
  command: string,
  args: string[],
  options: Deno.CommandOptions = {},
): Promise<{ ok: boolean; text: string }> {
  const output = await new Deno.Command(command, { args, cwd: ROOT, stdin: "null", ...options })
    .output();
  const decoder = new TextDecoder();
  return {
    ok: output.success,
    text: (decoder.decode(output.stdout) + decoder.decode(output.stderr)).trim(),
  };
}

function deno(args: string[], cwd = ROOT): ReturnType<typeof run> {
  return run(Deno.execPath(), args, { cwd, env: { NO_COLOR: "1", RUST_BACKTRACE: "0" } });
}

/**
 * Bundles the program and its packages into a folder, and returns its main script. What a command
 * imports when it runs is a file of its own, since the runtime reads all of a script at each start.
 */
export async function bundle(folder: string): Promise<string> {
  const { ok, text } = await deno([
    "bundle",
    "--quiet",
    "--minify",
    "--code-splitting",
    "--outdir",
    folder,
    "src/main.ts",
  ]);
  if (!ok) throw new InputError(`Cannot bundle:\n${text}`);
  deferBuiltins(folder);
  return join(folder, "main.js");
}

async function packOffline(script: string, path: string): Promise<void> {
  const archive = `${path}.tar`;
  hideDynamicImports(dirname(script));
  const { ok, text } = await run("tar", ["-cf", archive, "-C", dirname(script), "."]);
  if (!ok) throw new InputError(`Cannot pack the program with tar:\n${text}`);
  const [runtime, program] = [Deno.execPath(), archive].map((file) =>
    gzipSync(Deno.readFileSync(file), { level: 4 })
  );
  // The main script names the others by their content.
  const identity = [Deno.version.deno, Deno.build.target, Deno.readTextFileSync(script)].join("\n");
  const id = new Uint8Array(
    await crypto.subtle.digest("SHA-256", new TextEncoder().encode(identity)),
  ).toHex();
  const head = launcher({
    id: id.slice(0, 16),
    runtimeBytes: runtime!.length,
    bundleBytes: program!.length,
    flags: withWholeCache(RUN_FLAGS),
  });
  Deno.writeTextFileSync(path, head, { mode: 0o755 });
  for (const part of [runtime!, program!]) Deno.writeFileSync(path, part, { append: true });
}

async function compile(script: string, path: string, target: string | undefined): Promise<void> {
  const flags = [
    "--no-config",
    "--no-lock",
    "--no-check",
    ...RUN_FLAGS,
    ...target ? ["--target", target] : [],
  ];
  const { ok, text } = await deno(
    ["compile", ...flags, "--output", path, script],
    resolve(script, ".."),
  );
  if (ok) return;
  throw new InputError(`deno compile failed:\n${text}\n
It has to download its runtime, denort. On a closed network, either set DENORT_BIN to a copy of
denort ${Deno.version.deno} for the target, or build with --offline, which packs this Deno instead.`);
}

/** Runs an executable's `status` against a simulated projector with a password. */
async function smokeTest(path: string, scratch: string): Promise<void> {
  const server = new ProjectorServer({ power: "on", password: "smoke" });
  const env = { HOME: scratch, PJLINK_PASSWORD: "smoke" };
  const args = ["status", "--json", "--host", `127.0.0.1:${server.address.port}`];
  const { ok, text } = await run(path, args, {
    cwd: scratch,
    clearEnv: true,
    env,
    signal: AbortSignal.timeout(60_000),
  })
    .finally(() => server.close());
  if (ok && text.includes('"power": "on"')) return;
  const hint = Deno.env.get("DENORT_BIN")
    ? " DENORT_BIN must be denort, not deno; --offline needs neither."
    : "";
  throw new InputError(
    `The build failed its smoke test, and was discarded.${hint}\n${text.slice(0, 500)}`,
  );
}

/** Builds one executable, tries it if this machine can run it, and returns its path. */
export async function build({ offline, target, out }: BuildOptions): Promise<string> {
  const isNative = (target ?? Deno.build.target) === Deno.build.target;
  if (offline && !isNative) {
    throw new InputError(
      `--offline packs the running Deno, which is for ${Deno.build.target}, not ${target}`,
    );
  }
  Deno.mkdirSync(out, { recursive: true });
  // Beside the result, so that the rename is atomic and also replaces a program that is running.
  const scratch = Deno.makeTempDirSync({ dir: out, prefix: ".pjconsole-" });
  const draft = join(scratch, "pjconsole");
  const path = join(out, isNative ? "pjconsole" : `pjconsole-${target}`);
  try {
    const script = await bundle(join(scratch, "program"));
    await (offline ? packOffline(script, draft) : compile(script, draft, target));
    if (isNative) await smokeTest(draft, scratch);
    Deno.renameSync(draft, path);
  } finally {
    ignoringErrors(() => Deno.removeSync(scratch, { recursive: true }));
  }
  console.log(
    isNative
      ? "The smoke test against the simulator passed."
      : `Not smoke-tested: it is for ${target}.`,
  );
  return path;
}
