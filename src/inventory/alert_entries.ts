import { foldLabel } from "../text/names.ts";
import type { Document, Node } from "./document.ts";
import { Fields, KeySet } from "./fields.ts";
import {
  CHANNEL_KINDS,
  type ChannelConfig,
  EMPTY_INVENTORY,
  type HeartbeatConfig,
  type Inventory,
} from "./inventory.ts";
import { doubtAboutChannel } from "./likely_mistakes.ts";
import { readTargets } from "./scene_entries.ts";
import { readSecret, secretKeys } from "./secrets.ts";
import type { Named, Targets } from "./targets.ts";

const ALERT_KEYS = new KeySet(["webhook", "offlineSeconds", "channels", "heartbeat", "venue"]);
const HEARTBEAT_KEYS = new KeySet([...secretKeys("url"), "everySeconds"]);
const CHANNEL_KEYS = new KeySet(
  [
    "kind",
    ...secretKeys("url"),
    ...secretKeys("password"),
    ...secretKeys("token"),
    "from",
    "to",
    "targets",
  ],
  { target: "targets" },
);
const KINDS: Record<string, ChannelConfig["kind"]> = {
  ...Object.fromEntries(CHANNEL_KINDS.map((kind) => [foldLabel(kind), kind])),
  mattermost: "slack",
  mail: "email",
};
const MAILBOX = /^(?:[^\s@<>,;]+@[^\s@<>,;]+|[^\r\n<>]*<[^\s@<>,;]+@[^\s@<>,;]+>)$/;

function isAddress(url: string, schemes: RegExp): boolean {
  const parsed = URL.parse(url);
  return !!parsed?.hostname && schemes.test(parsed.protocol);
}

function readChannel(
  document: Document,
  node: Node,
  index: number,
  targets: Targets<Named>,
): ChannelConfig {
  const fields = new Fields(document, node, CHANNEL_KEYS, `alert channel ${index + 1}`);
  const kind = fields.choice("kind", KINDS, `one of ${CHANNEL_KINDS.join(", ")}`) ?? "webhook";
  const [url, password, token] = (["url", "password", "token"] as const)
    .map((name) => readSecret(fields, name));
  const isMail = kind === "email";
  const from = fields.text("from");
  const to = fields.texts("to") ?? [];
  const needed = { kind: fields.node("kind"), url, ...isMail && { from, to: to[0] } };
  for (const [key, value] of Object.entries(needed)) {
    if (!value && node.type === "object") fields.error(node, `"${key}" is missing`);
  }
  for (const [key, mailboxes] of [["from", from ? [from] : []], ["to", to]] as const) {
    if (mailboxes.every((mailbox) => MAILBOX.test(mailbox))) continue;
    const orList = key === "to" ? ", or a list of them in [ ]" : "";
    fields.error(
      fields.node(key)!,
      `"${key}" must be a mail address such as av@example.org${orList}`,
    );
  }
  // Only the hub needs the secrets, so a missing one is a trouble of the hub, and not an error here.
  let [problem] = [url, password, token].flatMap((one) =>
    one && "problem" in one ? one.problem : []
  );
  const address = url?.value?.trim();
  if (address !== undefined && !isAddress(address, isMail ? /^smtps?:$/ : /^https?:$/)) {
    problem = `"url" must be an ${isMail ? "smtp:// or smtps://" : "http:// or https://"} address`;
    if (fields.node("url")) fields.error(url!.node, problem);
  }
  fields.warn(node, doubtAboutChannel(kind, address ?? ""));
  return {
    kind,
    url: address ?? "",
    password: password?.value,
    token: token?.value,
    from,
    to,
    targets: readTargets(fields, "targets", targets),
    problem,
  };
}

function readHeartbeat(document: Document, node: Node): HeartbeatConfig {
  const fields = new Fields(document, node, HEARTBEAT_KEYS, "heartbeat");
  const everySeconds = fields.number("everySeconds", 10, 86_400) ?? 60;
  const secret = readSecret(fields, "url");
  if (!secret && node.type === "object") fields.error(node, '"url" is missing');
  if (secret && "problem" in secret) return { url: "", everySeconds, problem: secret.problem };
  const url = secret?.value.trim() ?? "";
  if (!secret || isAddress(url, /^https?:$/)) return { url, everySeconds };
  const problem = '"url" must be an http:// or https:// address';
  if (fields.node("url")) fields.error(secret.node, problem);
  return { url, everySeconds, problem };
}

/** Reads `alerts`. */
export function readAlerts(
  document: Document,
  node: Node | undefined,
  targets: Targets<Named>,
): Inventory["alerts"] {
  const { alerts } = EMPTY_INVENTORY;
  if (!node) return alerts;
  const fields = new Fields(document, node, ALERT_KEYS, "alerts");
  const webhook = fields.text("webhook") ?? null;
  if (webhook !== null && !isAddress(webhook, /^https?:$/)) {
    fields.error(fields.node("webhook")!, '"webhook" must be an http:// or https:// address');
  }
  const offlineSeconds = fields.number("offlineSeconds", 0, 86_400) ?? alerts.offlineSeconds;
  const channels = fields.items("channels").map((one, i) => readChannel(document, one, i, targets));
  const heartbeat = fields.node("heartbeat");
  const venue = fields.text("venue");
  return {
    webhook,
    offlineSeconds,
    ...channels.length > 0 && { channels },
    ...heartbeat && { heartbeat: readHeartbeat(document, heartbeat) },
    ...venue && { venue },
  };
}
