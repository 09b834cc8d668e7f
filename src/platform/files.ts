import { dirname, isAbsolute, resolve } from "node:path";
import { closingAfter } from "./closing.ts";
import { causeOf, ignoringErrors, InputError } from "./errors.ts";

const MIB = 1024 * 1024;

/** The runtime refuses to open these where they lead to a pipe. */
const STANDARD_INPUT = ["/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];
/** A pipe can be read only once. */
let standardInput: Uint8Array | undefined;

/** Reads a file, or a pipe, of at most `limitMiB`. */
export function readBounded(path: string, limitMiB: number): Uint8Array {
  if (!STANDARD_INPUT.includes(path)) return readAll(path, limitMiB);
  standardInput ??= readAll(path, limitMiB, Deno.stdin);
  return standardInput;
}

function readAll(path: string, limitMiB: number, input?: typeof Deno.stdin): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    using file = input ? undefined : Deno.openSync(path);
    while (size <= limitMiB * MIB) {
      const chunk = new Uint8Array(size === 0 ? 64 * 1024 : MIB);
      const count = (input ?? file!).readSync(chunk);
      if (count === null) break;
      chunks.push(chunk.subarray(0, count));
      size += count;
    }
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${causeOf(error)}`);
  }
  if (size > limitMiB * MIB) {
    throw new InputError(`Cannot read ${path}: it is larger than ${limitMiB} MiB`);
  }
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** What is at `path`, following links; undefined if nothing is, or it cannot be seen. */
export function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/** The paths of the folders in a folder; none if that cannot be read. */
export function foldersIn(path: string): string[] {
  try {
    const folders = [...Deno.readDirSync(path)].filter(({ isDirectory }) => isDirectory);
    return folders.map(({ name }) => `${path}/${name}`);
  } catch {
    return [];
  }
}

/** A value that changes whenever the file is written or replaced. */
export function stampOf(path: string): string {
  const info = statOf(path);
  return info ? `${info.ino}:${info.size}:${info.mtime?.getTime()}:${info.ctime?.getTime()}` : "";
}

/** As `resolve`. That would load node:process to find the working folder, which slows each start. */
export function absolutePath(...parts: string[]): string {
  return parts.some(isAbsolute) ? resolve(...parts) : resolve(Deno.cwd(), ...parts);
}

/** The file that `path` leads to, also where a link points at a file that is yet to be made. */
export function realPathOf(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    try {
      return absolutePath(dirname(path), Deno.readLinkSync(path));
    } catch {
      return absolutePath(path);
    }
  }
}

/** Why `writeAtomically` would fail for want of a right; undefined if it would not. */
export function whyUnwritable(path: string): string | undefined {
  try {
    const target = realPathOf(path);
    if (statOf(target)) Deno.openSync(target, { write: true }).close();
    let folder = dirname(target);
    while (!statOf(folder) && folder !== "/") folder = dirname(folder);
    Deno.removeSync(Deno.makeTempFileSync({ dir: folder, prefix: ".pjconsole-" }));
  } catch (error) {
    return causeOf(error);
  }
}

/** How `writeAtomically` treats the file. */
export interface WriteOptions {
  /** The mode of a new file; an existing one keeps its own. */
  mode?: number;
  /** Runs just before the file is replaced, and may throw to leave it as it is. */
  beforeReplace?: () => void;
}

/** Replaces a file whole or not at all, keeping its mode, its owner and links to it. */
export function writeAtomically(
  path: string,
  data: string | Uint8Array,
  options: WriteOptions = {},
): void {
  const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
  const target = realPathOf(path);
  const draft = `${target}.${crypto.randomUUID().slice(0, 8)}.tmp`;
  try {
    const old = statOf(target);
    // A rename needs no right to the file itself, so ask for that right first.
    if (old) Deno.openSync(target, { write: true }).close();
    Deno.mkdirSync(dirname(target), { recursive: true });
    Deno.writeFileSync(draft, bytes, { createNew: true, mode: 0o600 });
    closingAfter(Deno.openSync(draft, { write: true }), (file) => file.syncSync());
    if (old) {
      ignoringErrors(() => Deno.chownSync(draft, null, old.gid));
      ignoringErrors(() => Deno.chownSync(draft, old.uid, null));
    }
    Deno.chmodSync(draft, (old?.mode ?? options.mode ?? 0o600) & 0o777);
    options.beforeReplace?.();
    Deno.renameSync(draft, target);
  } catch (error) {
    ignoringErrors(() => Deno.removeSync(draft));
    throw error instanceof InputError
      ? error
      : new InputError(`Cannot write ${path}: ${causeOf(error)}`);
  }
}
