import { dirname } from "node:path";
import { PJLINK_PORT } from "../pjlink/mod.ts";
import {
  type Address,
  formatAddress,
  isIpAddress,
  parseAddress,
  parsePort,
} from "../platform/address.ts";
import { causeOf } from "../platform/errors.ts";
import { absolutePath } from "../platform/files.ts";
import { withHome } from "../platform/folders.ts";
import { isLoopback, isSubnet, LOOPBACK } from "../platform/subnets.ts";
import type { Document, Node } from "./document.ts";
import { entriesOf, Fields, KeySet } from "./fields.ts";
import type {
  GatewayConfig,
  HttpConfig,
  OscConfig,
  PassThroughConfig,
  TokenConfig,
} from "./gateways.ts";
import { addressKey, type ProjectorConfig } from "./inventory.ts";
import { doubtAboutSubnet } from "./likely_mistakes.ts";
import { readTargets } from "./scene_entries.ts";
import { PASSWORD_KEYS, readSecret, type Secret, secretKeys } from "./secrets.ts";
import type { Targets } from "./targets.ts";

const GATEWAY_KEYS = new KeySet(["pjlink", "osc", "http"]);
const GUARD = { areOfGuard: true };
/** To leave one of these empty could mean "nothing" as well as "everything". */
const BOUNDS = ["allow", "targets", ...PASSWORD_KEYS, "cert", "key", "tokens"];
const PJLINK_KEYS = new KeySet(["listen", "allow", ...PASSWORD_KEYS], {}, GUARD);
const OSC_KEYS = new KeySet(["listen", "allow", "targets"], { target: "targets" }, GUARD);
const HTTP_KEYS = new KeySet(["listen", "allow", "tokens", "cert", "key"], {}, GUARD);
const TOKEN_KEYS = new KeySet(["name", ...secretKeys("token"), "access", "targets"], {
  target: "targets",
}, GUARD);
const PORTS = { pjlink: PJLINK_PORT, osc: 53100, http: 9353 };
const SHORTEST_TOKEN = 16;

type Listed = Targets<ProjectorConfig>;
type Common = Pick<
  Fields<"listen" | "allow">,
  "node" | "items" | "text" | "error" | "warn" | "self" | "document" | "label"
>;

/** Why a gateway or a token stays shut: what it is meant to keep out is in doubt. */
function whyInDoubt<K extends string>(fields: Fields<K>): string | undefined {
  if (fields.unknownKey) return `it has an ${fields.unknownKey}`;
  const isOnlyBlanks = (key: K): boolean =>
    !!fields.node(key) &&
    fields.items(key).every(({ type, value }) =>
      type === "null" || (type === "string" && value.trim() === "")
    );
  const empty = (BOUNDS as K[]).find((key) => fields.blankKeys?.includes(key) || isOnlyBlanks(key));
  return empty && `its "${empty}" is empty`;
}

function readAllow(fields: Common): readonly string[] {
  const allow = fields.items("allow").flatMap((node) => {
    const text = fields.text("allow", node) ?? "";
    if (text === "localhost") return LOOPBACK;
    fields.warn(node, doubtAboutSubnet(text));
    if (isSubnet(text)) return text;
    fields.error(node, `"${text}" is not an address or a subnet such as 192.0.2.0/24`);
    return [];
  });
  return fields.node("allow") ? allow : LOOPBACK;
}

/** The address in a node. A port alone is one on loopback. */
function readListen(fields: Common, node: Node, kind: GatewayConfig["kind"]): Address[] {
  const text = fields.text("listen", node) ?? "";
  try {
    const { host, port } = parseAddress(parsePort(text) ? `localhost:${text}` : text, PORTS[kind]);
    if (host === "localhost") return [{ host: "127.0.0.1", port }];
    if (!isIpAddress(host)) throw new Error(`"${host}" must be an IP address of this machine`);
    if (!isLoopback(host) && !fields.node("allow")) {
      fields.document.warn(
        node,
        () => `${fields.label}: only this machine is let in, until "allow" names others`,
      );
    }
    return [{ host, port }];
  } catch (error) {
    fields.error(node, causeOf(error));
    return [];
  }
}

function readListens(fields: Common, kind: GatewayConfig["kind"]): Address[] {
  if (!fields.node("listen") && fields.self.type === "object") {
    fields.error(fields.self, `"listen" is missing, such as "127.0.0.1:${PORTS[kind]}"`);
  }
  return fields.items("listen").flatMap((node) => readListen(fields, node, kind));
}

function passwordProblem(secret: Secret | undefined): string | undefined {
  if (!secret) return undefined;
  if ("problem" in secret) return secret.problem;
  return secret.value === "" ? "its password is empty" : undefined;
}

function readPassThrough(document: Document, node: Node, listed: Listed): PassThroughConfig[] {
  const fields = new Fields(document, node, PJLINK_KEYS, 'gateway "pjlink"');
  const map = fields.node("listen");
  if (map?.type !== "object") {
    fields.error(map ?? node, '"listen" must look like { "127.0.0.2:4352": "Hall A" }');
    return [];
  }
  const allow = readAllow(fields);
  const secret = readSecret(fields, "password");
  const problem = whyInDoubt(fields) ?? passwordProblem(secret);
  const taken = new Map(
    listed.find("all").map((one) => [addressKey(one), `that of the projector "${one.name}"`]),
  );
  return entriesOf(map).flatMap(([key, value]) => {
    const targets = readTargets(fields, "listen", listed, value);
    if (targets.length === 0) {
      fields.error(value, `"${key.value}" must name a projector or a @group`);
    }
    return readListen(fields, key, "pjlink").map((listen): PassThroughConfig => {
      const clash = taken.get(addressKey(listen));
      if (clash) fields.error(key, `the address ${formatAddress(listen)} is ${clash}`);
      taken.set(addressKey(listen), "given twice");
      return { kind: "pjlink", listen, allow, targets, password: secret?.value, problem };
    });
  });
}

function readOsc(document: Document, node: Node, listed: Listed): OscConfig[] {
  const fields = new Fields(document, node, OSC_KEYS, 'gateway "osc"');
  const allow = readAllow(fields);
  const targets = readTargets(fields, "targets", listed);
  const problem = whyInDoubt(fields);
  return readListens(fields, "osc").map((listen) => ({
    kind: "osc",
    listen,
    allow,
    targets,
    problem,
  }));
}

/** One token, or why it cannot be used. */
function readToken(
  fields: Fields<typeof TOKEN_KEYS.keys[number]>,
  listed: Listed,
): TokenConfig | string {
  const name = fields.text("name");
  const access = fields.choice(
    "access",
    { view: "view", control: "control" } as const,
    '"view" or "control"',
  );
  const targets = readTargets(fields, "targets", listed);
  const secret = readSecret(fields, "token");
  const doubt = whyInDoubt(fields);
  if (doubt) return doubt;
  if (name === undefined) return '"name" is missing';
  if (!secret) return '"token", "tokenEnv" or "tokenFile" is missing';
  if ("problem" in secret) return secret.problem;
  const token = secret.value.trim();
  if (token.length < SHORTEST_TOKEN) return `a token needs at least ${SHORTEST_TOKEN} characters`;
  if (/[^!-~]/.test(token)) return "a token must be ASCII, with no spaces";
  return { name, token, access: access ?? "view", targets };
}

/** The tokens that can be used. Whatever is wrong with one costs only that one. */
function readTokens(
  document: Document,
  nodes: Node[],
  listed: Listed,
): Pick<HttpConfig, "tokens" | "missing"> {
  const read = nodes.map((node, index) => {
    const [{ label, result }, [error]] = document.excusing(() => {
      const fields = new Fields(document, node, TOKEN_KEYS, `token ${index + 1}`, "name");
      return { label: fields.label, result: readToken(fields, listed) };
    });
    return { label, result: error?.replace(`${label}: `, "") ?? result };
  });
  const sound = read.flatMap(({ result }) => typeof result === "string" ? [] : result);
  // If two share a name or a token, it is unclear whose rights apply, so neither is used.
  const whyTwice = (one: TokenConfig): string | undefined => {
    const others = sound.filter((other) => other !== one);
    if (others.some(({ name }) => name === one.name)) return "that name is given twice";
    return others.some(({ token }) => token === one.token)
      ? "another name has the same token"
      : undefined;
  };
  const missing = read.flatMap(({ label, result }) => {
    const why = typeof result === "string" ? result : whyTwice(result);
    return why ? `The ${label} cannot be used: ${why}` : [];
  });
  return { tokens: sound.filter((one) => !whyTwice(one)), missing };
}

function readHttp(document: Document, node: Node, listed: Listed): HttpConfig[] {
  const fields = new Fields(document, node, HTTP_KEYS, 'gateway "http"');
  const [cert, key] = (["cert", "key"] as const).map((name) => {
    const path = fields.text(name);
    // The error does not quote the value, since it may be the private key itself.
    if (path?.includes("-----")) {
      return fields.error(fields.node(name)!, `"${name}" must be the path of a PEM file`);
    }
    return path && absolutePath(dirname(document.path), withHome(path));
  });
  if (!fields.node("cert") !== !fields.node("key")) {
    fields.error(node, '"cert" and "key" must stand together');
  }
  const problem = whyInDoubt(fields);
  if (!problem && !fields.node("tokens") && node.type === "object") {
    fields.error(node, '"tokens" is missing');
  }
  const common = {
    problem,
    allow: readAllow(fields),
    ...readTokens(document, fields.items("tokens"), listed),
  };
  return readListens(fields, "http").map((listen) => {
    if (!cert && !isLoopback(listen.host)) {
      document.warn(
        fields.node("listen")!,
        () => `${fields.label}: tokens cross the network unencrypted. Set "cert" and "key".`,
      );
    }
    return { kind: "http", listen, ...common, tls: cert && key ? { cert, key } : undefined };
  });
}

/** Reads `gateways`, as one entry for each address that is listened on. */
export function readGateways(
  document: Document,
  node: Node | undefined,
  listed: Listed,
): GatewayConfig[] {
  if (!node) return [];
  const fields = new Fields(document, node, GATEWAY_KEYS, "gateways");
  const readers = { pjlink: readPassThrough, osc: readOsc, http: readHttp };
  const all = GATEWAY_KEYS.keys.flatMap((kind) =>
    fields.items(kind).flatMap((one): GatewayConfig[] => readers[kind](document, one, listed))
  );
  const stray = entriesOf(node).map(([key]) => key.value).find((key) => BOUNDS.includes(key));
  const problem = stray && `"${stray}" stands in "gateways", and belongs in a gateway or a token`;
  return problem ? all.map((gateway) => ({ ...gateway, problem })) : all;
}
