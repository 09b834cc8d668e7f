import type { GatewayConfig } from "../inventory/gateways.ts";
import { doorsOpenAt, type HoursEntry, periodAt, type Span } from "../inventory/hours.ts";
import type { ChannelConfig, ProjectorConfig, Scene } from "../inventory/inventory.ts";
import { findScene, type Inventory, nextRun, Targets } from "../inventory/mod.ts";
import { formatAddress } from "../platform/address.ts";
import { foldName } from "../text/names.ts";
import { counted, dayAndMinute, someOf } from "../text/phrases.ts";
import { clockText, DAY_MINUTES } from "../text/time/clock_times.ts";
import { describeDate } from "../text/time/dates.ts";
import { WEEKDAYS } from "../text/time/weekdays.ts";

// What an inventory means, in a few plain lines. No password, token or channel's address is in them.

const MOST_NAMED = 8;
const GATEWAY_NAMES = { pjlink: "PJLink pass-through", osc: "OSC gateway", http: "HTTP API" };

function describeProjectors({ projectors, scenes }: Inventory): string[] {
  const disabled = projectors.filter(({ enabled }) => !enabled).length;
  const groups = Map.groupBy(projectors.flatMap(({ groups }) => groups), foldName);
  const sizes = [...groups.values()].map((same) => `@${same[0]} (${same.length})`);
  const inGroups = groups.size > 0
    ? `${counted(groups.size, "group")}: ${someOf(sizes, MOST_NAMED)}`
    : "no group";
  const names = scenes.map(({ name }) => name);
  return [
    `${counted(projectors.length, "projector")}${
      disabled > 0 ? ` (${disabled} disabled)` : ""
    }, in ${inGroups}.`,
    ...names.length > 0 ? [`${counted(names.length, "scene")}: ${someOf(names, MOST_NAMED)}.`] : [],
  ];
}

function describeSpans(spans: readonly Span[]): string {
  const describe = ([start, end]: Span): string => {
    const last = end === DAY_MINUTES ? "24:00" : clockText(end);
    return `${clockText(start)}-${last}${end > DAY_MINUTES ? " next day" : ""}`;
  };
  return spans.map(describe).join(" and ") || "closed";
}

/** The week with like days joined, such as "Mon closed; Tue-Sun 10:00-18:00". */
function describeWeek(week: readonly Span[][]): string {
  const texts = week.map(describeSpans);
  const name = (day: number): string =>
    WEEKDAYS[day]![0]!.toUpperCase() + WEEKDAYS[day]!.slice(1, 3);
  const starts = texts.flatMap((text, day) => text === texts[day - 1] ? [] : day);
  return starts.map((first, index) => {
    const last = (starts[index + 1] ?? texts.length) - 1;
    return `${name(first)}${last > first ? `-${name(last)}` : ""} ${texts[first]}`;
  }).join("; ");
}

function describeNextBoundaries(entry: HoursEntry, now: number): string {
  const time = (at: number): string => dayAndMinute(at, entry.timezone);
  const { isOpen, until } = periodAt(entry, now);
  if (until === Infinity) {
    return isOpen ? "It is open, and never closes." : "It is closed, and never opens.";
  }
  const later = periodAt(entry, until).until;
  const [opensAt, closesAt] = isOpen ? [later, until] : [until, later];
  const lead = entry.leadMinutes > 0
    ? ` (its scene runs at ${time(opensAt === Infinity ? now : opensAt).slice(-5)})`
    : "";
  const opening = opensAt === Infinity
    ? "never opens again"
    : `opens ${time(doorsOpenAt(entry, opensAt))}${lead}`;
  const closing = closesAt === Infinity ? "never closes" : `closes ${time(closesAt)}`;
  return isOpen
    ? `It is open now, ${closing}, and ${opening}.`
    : `It is closed now, ${opening}, and ${closing}.`;
}

/** A line that names those of some projectors that are enabled and not `covered`, if any are. */
function describeLeftOut(
  words: string,
  projectors: readonly ProjectorConfig[],
  covered: ReadonlySet<ProjectorConfig>,
): string[] {
  const names = projectors.filter((one) => one.enabled && !covered.has(one)).map(({ name }) =>
    name
  );
  return names.length > 0 ? [`${words} ${someOf(names, MOST_NAMED)}.`] : [];
}

/** The projectors that a scene leaves with this power. */
function switchedBy(
  scene: Scene | undefined,
  wanted: "on" | "off",
  targets: Targets<ProjectorConfig>,
): Set<ProjectorConfig> {
  const switched = new Set<ProjectorConfig>();
  for (const step of scene?.steps ?? []) {
    if (!step.power) continue;
    for (const projector of step.targets.flatMap((one) => targets.find(one))) {
      if (step.power === wanted) switched.add(projector);
      else switched.delete(projector);
    }
  }
  return switched;
}

function describeHours({ hours = [], scenes, projectors }: Inventory, now: number): string[] {
  const targets = new Targets(projectors);
  const covered = new Set<ProjectorConfig>();
  const lines = hours.flatMap((entry) => {
    const { name, timezone, open, closed, week, dates } = entry;
    const steps = [open, closed].flatMap((scene) => findScene(scenes, scene ?? "")?.steps ?? []);
    const members = new Set(
      steps.flatMap((step) => step.targets.flatMap((one) => targets.find(one))),
    );
    for (const member of members) covered.add(member);
    const switchedOn = switchedBy(findScene(scenes, open), "on", targets);
    const switchedOff = switchedBy(findScene(scenes, closed ?? ""), "off", targets);
    const special = dates.map(({ from, to, spans }) =>
      `${describeDate(from)}${to === from ? "" : ` to ${describeDate(to)}`} ${describeSpans(spans)}`
    );
    const atClosing = closed === null ? "nothing runs at closing" : `"${closed}" at closing`;
    return [
      `Hours "${name}", for ${counted(members.size, "projector")}, in ${
        timezone ?? "this machine's time zone"
      }:`,
      `  ${describeWeek(week)}.`,
      ...special.length > 0 ? [`  Other days: ${someOf(special, MOST_NAMED)}.`] : [],
      `  The scene "${open}" runs at opening, and ${atClosing}.`,
      ...describeLeftOut("  Opening does not switch on", [...members], switchedOn),
      ...closed === null
        ? []
        : describeLeftOut("  Closing does not switch off", [...members], switchedOff),
      `  ${describeNextBoundaries(entry, now)}`,
    ];
  });
  return [...lines, ...describeLeftOut("There are no opening hours for", projectors, covered)];
}

function describeSchedule({ schedule }: Inventory, now: number): string[] {
  return schedule.map((entry) => {
    const at = nextRun(entry, now);
    const next = at === undefined ? "never again" : `next on ${dayAndMinute(at, entry.timezone)}`;
    return `The schedule "${entry.cron}" runs the scene "${entry.scene}", ${next}.`;
  });
}

function describeTargets(targets: readonly string[]): string {
  return targets.length > 0 ? someOf(targets, MOST_NAMED) : "all projectors";
}

function describeUnheard({ projectors, alerts: { webhook, channels = [] } }: Inventory): string[] {
  if (webhook) return [];
  if (channels.length === 0) return ["Nobody gets alerts."];
  const finder = new Targets(projectors);
  const covered = channels.flatMap(({ targets }) =>
    targets.length > 0 ? targets.flatMap((target) => finder.find(target)) : projectors
  );
  return describeLeftOut("Nobody gets alerts on", projectors, new Set(covered));
}

function describeAlerts(inventory: Inventory): string[] {
  const { webhook, channels = [], heartbeat } = inventory.alerts;
  const describe = ({ kind, to, targets, problem }: ChannelConfig): string =>
    `Alerts on ${describeTargets(targets)} go to ${
      kind === "email" ? to.join(", ") : `a ${kind} channel`
    }` +
    (problem ? `, which cannot be used: ${problem}.` : ".");
  const lines = [
    ...webhook ? ["Alerts on all projectors go to a webhook."] : [],
    ...channels.map(describe),
    ...describeUnheard(inventory),
  ];
  if (!heartbeat) return lines;
  const state = heartbeat.problem
    ? `cannot be sent: ${heartbeat.problem}`
    : `is sent every ${heartbeat.everySeconds} s`;
  return [...lines, `The heartbeat ${state}.`];
}

function describeGateway(gateway: GatewayConfig): string[] {
  const { kind, listen, allow, problem } = gateway;
  const title = `The ${GATEWAY_NAMES[kind]} at ${formatAddress(listen)}`;
  if (problem) return [`${title} is shut: ${problem}`];
  const isLocal = allow.every((subnet) => /^(127\.|::1)/.test(subnet)) ||
    /^(127\.|::1$|localhost$)/.test(listen.host);
  const opening = `${title} is open to ${
    isLocal ? "this machine alone" : someOf(allow, MOST_NAMED)
  }`;
  if (gateway.kind !== "http") {
    const lock = gateway.kind === "pjlink" && gateway.password !== undefined
      ? "with a password"
      : "with no password";
    return [`${opening}, ${lock}, and controls ${describeTargets(gateway.targets)}.`];
  }
  return [
    `${opening}, ${gateway.tls ? "with" : "without"} TLS.`,
    ...gateway.tokens.map(({ name, access, targets }) =>
      `  The token "${name}" may ${access} ${describeTargets(targets)}.`
    ),
    ...gateway.missing.map((cause) => `  A token is left out: ${cause}`),
  ];
}

export function describeInventory(inventory: Inventory, now: number): string[] {
  const { hours = [], schedule, gateways = [], alerts } = inventory;
  const needsHub = hours.length + schedule.length + gateways.length > 0 || alerts.webhook ||
    alerts.channels?.length || alerts.heartbeat;
  return [
    ...describeProjectors(inventory),
    ...hours.length > 0 ? describeHours(inventory, now) : ["There are no opening hours."],
    ...describeSchedule(inventory, now),
    ...describeAlerts(inventory),
    ...gateways.length > 0 ? gateways.flatMap(describeGateway) : ["No gateway is open."],
    ...needsHub
      ? ["Hours, schedule, alerts and gateways work only while a hub runs on this file."]
      : [],
  ];
}
