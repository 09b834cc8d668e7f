import { dirname, resolve } from "node:path";
import { causeOf } from "../platform/errors.ts";
import { readBounded, statOf } from "../platform/files.ts";
import { variable } from "../platform/folders.ts";
import { decodeFile } from "../text/encoding.ts";
import type { Fields } from "./fields.ts";

/** The keys that give a password, the strongest first. */
export const PASSWORD_KEYS = ["password", "passwordFile", "passwordEnv"] as const;

type PasswordFields = Pick<
  Fields<typeof PASSWORD_KEYS[number]>,
  "node" | "exact" | "text" | "error" | "document"
>;

/** A warning if everyone on the machine may read this file of passwords. */
export function exposureWarning(path: string): string | undefined {
  const info = statOf(path);
  if (!info?.isFile || !((info.mode ?? 0) & 0o004)) return undefined;
  return `${path} holds passwords and others can read it. Run: chmod o-r ${path}`;
}

/** Whether an object names a password in any way. */
export function namesPassword(fields: PasswordFields): boolean {
  return PASSWORD_KEYS.some((key) => fields.node(key));
}

/** The password that an object gives: inline, from a file or from the environment. */
export function readPassword(fields: PasswordFields, isNeeded: boolean): string | undefined {
  const [key, loser] = PASSWORD_KEYS.filter((key) => fields.node(key));
  if (!key) return undefined;
  if (loser) {
    fields.document.warn(fields.node(loser)!, () => `"${loser}" is ignored: "${key}" is set`);
  }
  if (key === "password") return fields.exact(key);
  const source = fields.text(key);
  if (source === undefined) return undefined;
  const missing = (why: string): undefined =>
    isNeeded ? fields.error(fields.node(key)!, why) : undefined;
  if (key === "passwordFile") return readPasswordFile(fields, source, missing);
  const name = source.replace(/^\$\{?|\}$/g, "");
  // What is no variable's name may be the password itself, put under the wrong key.
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    return fields.error(fields.node(key)!, `"${key}" must be the name of an environment variable`);
  }
  return variable(name) ??
    missing(`the password variable ${name} is not set`);
}

function readPasswordFile(
  fields: PasswordFields,
  source: string,
  missing: (why: string) => undefined,
): string | undefined {
  const node = fields.node("passwordFile")!;
  const home = variable("HOME") ?? "~";
  const path = resolve(dirname(fields.document.path), source.replace(/^~(?=\/)/, () => home));
  try {
    const password = decodeFile(readBounded(path, 1), path).text.replace(/[\r\n]+$/, "");
    if (password === "" || /[\r\n]/.test(password)) {
      return missing(`${path} must hold the password on one line, and nothing else`);
    }
    const warning = exposureWarning(path);
    if (warning) fields.document.warn(node, () => warning);
    return password;
  } catch (error) {
    return missing(causeOf(error));
  }
}
