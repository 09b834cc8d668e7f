import { parseInputCode, PJLINK_PORT } from "../pjlink/mod.ts";
import { type Address, parseHost, parsePort } from "../platform/address.ts";
import { causeOf } from "../platform/errors.ts";
import { encodingName } from "../text/encoding.ts";
import { foldName } from "../text/names.ts";
import type { Document, Node } from "./document.ts";
import { entriesOf, Fields, KeySet } from "./fields.ts";
import { addressKey, LIMITS, projectorAt, type ProjectorConfig } from "./inventory.ts";
import {
  doubtAboutGroup,
  doubtAboutHost,
  doubtAboutPassword,
  doubtAboutPort,
} from "./likely_mistakes.ts";
import type { ParseOptions } from "./parse_options.ts";
import { PASSWORD_KEYS, readSecret, type Secret } from "./secrets.ts";
import { nameProblem } from "./targets.ts";

const SETTINGS = [
  "port",
  ...PASSWORD_KEYS,
  "auth",
  "encoding",
  "timeoutSeconds",
  "pollSeconds",
  "staggerSeconds",
  "circuit",
  "startSeconds",
  "keepConnection",
  "idleOffMinutes",
  "lampLifeHours",
  "groups",
  "inputs",
  "enabled",
] as const;

/** A key of a projector's entry. */
export type ProjectorKey = typeof SETTINGS[number] | "name" | "host" | "notes" | "serial";

const DEFAULT_KEYS = new KeySet<ProjectorKey>(SETTINGS, { group: "groups" });

/** The keys of a projector's entry, with their other spellings. */
export const PROJECTOR_KEYS = new KeySet<ProjectorKey>([
  "name",
  "host",
  "notes",
  "serial",
  ...SETTINGS,
], {
  ip: "host",
  address: "host",
  ipaddress: "host",
  hostname: "host",
  group: "groups",
});

type Entry = Fields<ProjectorKey>;

function readPort(entry: Entry): number | undefined {
  const text = entry.text("port");
  if (text === undefined) return undefined;
  const node = entry.node("port")!;
  const port = parsePort(node.type === "number" ? node.value : text);
  if (port === undefined) {
    return entry.error(node, `port "${text}" is not a number from 1 to 65535`);
  }
  entry.warn(node, doubtAboutPort(port));
  return port;
}

function readEncoding(entry: Entry): string | undefined {
  const label = entry.text("encoding");
  if (label === undefined) return undefined;
  return encodingName(label) ??
    entry.error(entry.node("encoding")!, `"${label}" is not an encoding such as "shift_jis"`);
}

function readGroups(entry: Entry): string[] | undefined {
  const node = entry.node("groups");
  const groups = entry.texts("groups")?.map((group) => group.replace(/^@/, ""));
  // In a list, a comma is plainly part of the name.
  if (node?.type === "string") entry.warn(node, doubtAboutGroup(groups![0] ?? ""));
  return groups;
}

function readCircuit(entry: Entry): string | undefined {
  const name = entry.text("circuit");
  return name && foldName(name);
}

function readInputNames(entry: Entry): Record<string, string> {
  const node = entry.node("inputs");
  const names: Record<string, string> = {};
  if (!node) return names;
  if (node.type !== "object") entry.error(node, '"inputs" must look like { "31": "Lectern" }');
  for (const [key, value] of entriesOf(node)) {
    const code = parseInputCode(key.value.trim());
    const name = value.type === "null" ? undefined : entry.text("inputs", value);
    if (!code) entry.error(key, `"${key.value}" is not an input code such as "31" or "3A"`);
    else if (name) names[code] = name;
  }
  return names;
}

/** What an entry and `defaults` can both say, on top of `base`. */
function readSettings(entry: Entry, base: ProjectorConfig): ProjectorConfig {
  const password = entry.node("password");
  if (password) entry.warn(password, doubtAboutPassword(String(password.value)));
  const methods = { auto: "auto", md5: "md5", sha256: "sha256" } as const;
  return {
    ...base,
    port: readPort(entry) ?? base.port,
    auth: entry.choice("auth", methods, '"auto", "md5" or "sha256"') ?? base.auth,
    encoding: readEncoding(entry) ?? base.encoding,
    timeoutSeconds: entry.number("timeoutSeconds", 0.05, 120) ?? base.timeoutSeconds,
    pollSeconds: entry.number("pollSeconds", 0.1, 86_400) ?? base.pollSeconds,
    staggerSeconds: entry.number("staggerSeconds", 0, 600) ?? base.staggerSeconds,
    circuit: readCircuit(entry) ?? base.circuit,
    startSeconds: entry.number("startSeconds", 0, 150) ?? base.startSeconds,
    keepConnection: entry.flag("keepConnection") ?? base.keepConnection,
    idleOffMinutes: entry.number("idleOffMinutes", 0, 10_080) ?? base.idleOffMinutes,
    lampLifeHours: entry.number("lampLifeHours", 1, 1_000_000) ?? base.lampLifeHours,
    groups: readGroups(entry) ?? base.groups,
    inputs: { ...base.inputs, ...readInputNames(entry) },
    enabled: entry.flag("enabled") ?? base.enabled,
  };
}

function readAddress(entry: Entry, port: number): Address | undefined {
  const node = entry.node("host");
  const text = entry.exact("host");
  if (!node) {
    return entry.self.type === "object" ? entry.error(entry.self, '"host" is missing') : undefined;
  }
  if (text === undefined) return undefined;
  try {
    const typed = parseHost(text);
    entry.warn(node, doubtAboutHost(typed.host));
    if (!entry.node("port")) return { host: typed.host, port: typed.port ?? port };
    if (typed.isUrl || (typed.port ?? port) === port) return { host: typed.host, port };
    return entry.error(node, `"host" names port ${typed.port}, but "port" is ${port}`);
  } catch (error) {
    return entry.error(node, causeOf(error));
  }
}

/** Gives projectors their passwords. The default's is read once, when it is first needed. */
function passwordReader(
  defaults: Entry | undefined,
  { needsPasswords = true, tolerates }: ParseOptions,
): (entry: Entry, projector: ProjectorConfig) => void {
  let shared: { secret: Secret | undefined } | undefined;
  const read = (entry: Entry): Secret | undefined => {
    const secret = readSecret(entry, "password");
    if (!secret || !("problem" in secret) || !needsPasswords) return secret;
    if (!tolerates) entry.error(secret.node, secret.problem);
    else entry.document.warn(secret.node, () => `${entry.label}: ${secret.problem}`);
    return secret;
  };
  const secretOf = (entry: Entry): Secret | undefined => {
    if (!defaults || PASSWORD_KEYS.some((key) => entry.node(key))) return read(entry);
    defaults.label = `defaults, needed by ${entry.label}`;
    shared ??= { secret: read(defaults) };
    return shared.secret;
  };
  return (entry, projector) => {
    const secret = secretOf(entry);
    // An empty password gives way to the default, as any empty value does. Alone, it is the password.
    const isEmpty = entry.isEmptyText("password") || defaults?.isEmptyText("password");
    const withoutSecret = isEmpty ? "" : undefined;
    projector.password = secret ? secret.value : withoutSecret;
    if (tolerates && secret && "problem" in secret) {
      projector.problem = { text: secret.problem, isPassword: true };
    }
  };
}

/** Reads the list of projectors. */
export function readProjectors(
  document: Document,
  nodes: readonly Node[],
  defaultsNode: Node | undefined,
  options: ParseOptions,
): ProjectorConfig[] {
  const excess = nodes[LIMITS.projectors];
  if (excess) {
    document.error(excess, `more than ${LIMITS.projectors.toLocaleString("en")} projectors`);
    document.finish();
  }
  const defaults = defaultsNode && new Fields(document, defaultsNode, DEFAULT_KEYS, "defaults");
  const builtIn = projectorAt({ host: "", port: PJLINK_PORT });
  const base = defaults ? readSettings(defaults, builtIn) : builtIn;
  const givePassword = passwordReader(defaults, options);
  const checkUnique = uniquenessCheck(document);
  const readEntry = (node: Node, index: number): ProjectorConfig => {
    const entry = new Fields(document, node, PROJECTOR_KEYS, `projector ${index + 1}`, "name");
    const projector = readSettings(entry, base);
    const address = readAddress(entry, projector.port);
    document.holdsSecrets ||= !!(entry.node("password") ?? defaults?.node("password"));
    if (projector.enabled) givePassword(entry, projector);
    projector.notes = entry.text("notes") ?? "";
    projector.serial = entry.text("serial");
    projector.name = entry.text("name") ?? (address ? projectorAt(address).name : "");
    Object.assign(projector, address);
    if (projector.name !== "") checkUnique(entry, projector);
    return projector;
  };
  if (options.tolerates !== "entries") return nodes.map(readEntry);
  const names = new Set<string>();
  return nodes.map((node, index) => {
    const [projector, [text]] = document.excusing(() => readEntry(node, index));
    if (text) projector.problem = { text: `its entry is wrong: ${text}`, isPassword: false };
    const { name } = projector;
    const isNameUsable = name !== "" && !names.has(foldName(name)) && !nameProblem(name);
    if (!isNameUsable) {
      projector.name = `projector ${index + 1} (wrong entry)`;
    }
    names.add(foldName(projector.name));
    return projector;
  });
}

function uniquenessCheck(document: Document): (entry: Entry, projector: ProjectorConfig) => void {
  const names = new Map<string, Node>();
  const addresses = new Map<string, string>();
  return (entry, projector) => {
    const node = entry.node("name") ?? entry.self;
    const folded = foldName(projector.name);
    const twin = names.get(folded);
    const problem = twin
      ? `duplicate name "${projector.name}"; it is first used at ${document.placeOf(twin)}`
      : nameProblem(projector.name);
    if (problem) entry.error(node, problem);
    if (!twin) names.set(folded, node);
    if (!projector.enabled || projector.host === "") return;
    const rival = addresses.get(addressKey(projector));
    if (rival === undefined) addresses.set(addressKey(projector), projector.name);
    else document.warn(entry.self, () => `${entry.label} has the same address as "${rival}"`);
  };
}
