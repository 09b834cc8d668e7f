import { dirname } from "node:path";
import { causeOf } from "../platform/errors.ts";
import { absolutePath, readBounded, stampOf, statOf } from "../platform/files.ts";
import { variable } from "../platform/folders.ts";
import { decodeFile } from "../text/encoding.ts";
import type { Node } from "./document.ts";
import type { Fields } from "./fields.ts";

/** The keys that give the secret `name`, the strongest first. */
export type SecretKeys<N extends string> = readonly [N, `${N}File`, `${N}Env`];

/** A secret as it was found, or why it was not, with the key's node. */
export type Secret = { node: Node; value: string } | { node: Node; value?: never; problem: string };

type SecretFields<N extends string> = Pick<
  Fields<SecretKeys<N>[number]>,
  "node" | "exact" | "text" | "error" | "document"
>;

/** The three keys by which any secret may be given. */
export function secretKeys<const N extends string>(name: N): SecretKeys<N> {
  return [name, `${name}File`, `${name}Env`];
}

/** The keys that give a password. */
export const PASSWORD_KEYS: SecretKeys<"password"> = secretKeys("password");

/** A warning if everyone on the machine may read this file of passwords. */
export function exposureWarning(path: string): string | undefined {
  const info = statOf(path);
  if (!info?.isFile || !((info.mode ?? 0) & 0o004)) return undefined;
  return `${path} holds passwords and others can read it. Run: chmod o-r ${path}`;
}

/** The secret that an object gives: inline, from a file or from the environment. */
export function readSecret<N extends string>(fields: SecretFields<N>, name: N): Secret | undefined {
  const [key, loser] = secretKeys(name).filter((key) => fields.node(key));
  if (!key) return undefined;
  const node = fields.node(key)!;
  if (loser) {
    fields.document.warn(fields.node(loser)!, () => `"${loser}" is ignored: "${key}" is set`);
  }
  const source = key === name ? fields.exact(key) : fields.text(key);
  if (source === undefined) return undefined;
  if (key === name) {
    fields.document.holdsSecrets = true;
    return { node, value: source };
  }
  if (key === `${name}File`) return fromFile(fields, node, name, source);
  const variableName = source.replace(/^\$\{?|\}$/g, "");
  // What is no variable's name may be the secret itself, put under the wrong key.
  if (!/^[A-Za-z_]\w*$/.test(variableName)) {
    return fields.error(node, `"${key}" must be the name of an environment variable`);
  }
  const value = variable(variableName);
  return value === undefined
    ? { node, problem: `the ${name} variable ${variableName} is not set` }
    : { node, value };
}

function fromFile(
  { document }: SecretFields<never>,
  node: Node,
  name: string,
  source: string,
): Secret {
  const home = variable("HOME") ?? "~";
  const path = absolutePath(dirname(document.path), source.replace(/^~(?=\/)/, () => home));
  document.secretFiles.set(path, stampOf(path));
  try {
    const value = decodeFile(readBounded(path, 1), path).text.replace(/[\r\n]+$/, "");
    if (value === "" || /[\r\n]/.test(value)) {
      return { node, problem: `${path} must hold the ${name} on one line, and nothing else` };
    }
    const warning = exposureWarning(path);
    if (warning) document.warn(node, () => warning);
    return { node, value };
  } catch (error) {
    return { node, problem: causeOf(error) };
  }
}
