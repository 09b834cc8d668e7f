import { servicesOf } from "../../fleet/services.ts";
import { select } from "../../fleet/targeting.ts";
import { type LampOutlook, type Usage, usageOf } from "../../history/usage.ts";
import { InputError } from "../../platform/errors.ts";
import { type Cell, formatCsv } from "../../text/csv.ts";
import { dateAndTime, lossShare, shortDelay } from "../../text/phrases.ts";
import { type Context, EXIT } from "../context.ts";
import { withFleet } from "../one_off.ts";
import { stderr, stdout } from "../output.ts";
import { readPeriod } from "../period.ts";
import { alignColumns } from "../table.ts";

/** The options of `report`. */
export interface ReportOptions {
  since: string;
  until?: string;
  json?: boolean;
  csv?: boolean;
}

const FIGURES = [
  "hoursOn",
  "hoursStandby",
  "hoursOffline",
  "hoursUnknown",
  "starts",
  "faults",
] as const;
const LINK_FIGURES = ["polls", "failedPolls", "replyMs", "slowestMs"] as const;
const HEADINGS = [
  "NAME",
  "ON",
  "STANDBY",
  "OFFLINE",
  "UNKNOWN",
  "STARTS",
  "FAULTS",
  "LAMP DUE",
  "LOST",
  "REPLY",
];
/** So many stories are asked for at once, so that a hub's answer stays small. */
const BATCH = 500;

function firstDue({ lamps }: Usage): LampOutlook[] {
  return lamps.filter(({ due }) => due).sort((a, b) => a.due!.localeCompare(b.due!)).slice(0, 1);
}

function describeLamp({ hours, lifeHours, due, partNumber }: LampOutlook): string {
  const when = lifeHours !== null && hours >= lifeHours ? "now" : due ?? "unknown";
  return `${when} (${hours}${lifeHours === null ? "" : ` of ${lifeHours}`} h${
    partNumber ? `, ${partNumber}` : ""
  })`;
}

function textRow(usage: Usage, name: string, lamps: string[]): string[] {
  const figures = FIGURES.map((key) =>
    key.startsWith("hours") ? `${usage[key].toFixed(1)} h` : String(usage[key])
  );
  const reply = usage.replyMs === null ? "-" : shortDelay(usage.replyMs);
  return [name, ...figures, lamps.join("; ") || "-", lossShare(usage), reply];
}

/** Several lamps share a cell, with spaces between, so that the columns can be summed. */
function csvRow(kind: string, usage: Usage, lamps: readonly LampOutlook[]): Cell[] {
  const each = (key: keyof LampOutlook): Cell =>
    lamps.length === 1 ? lamps[0]![key] : lamps.map((lamp) => lamp[key] ?? "?").join(" ");
  return [
    kind,
    usage.name,
    ...FIGURES.map((key) => usage[key]),
    each("hours"),
    each("due"),
    each("partNumber"),
    ...LINK_FIGURES.map((key) => usage[key]),
  ];
}

/** `report`. It reads history alone, and contacts no projector. */
export function report(context: Context & ReportOptions, targets: string[]): Promise<number> {
  const now = Date.now();
  const period = readPeriod(context, now);
  const since = period.since!;
  const until = Math.min(now, period.until ?? now);
  if (since >= until) throw new InputError("--since must be before --until, and in the past");
  return withFleet(context, "records", async (fleet) => {
    const states = select(fleet.snapshot(), targets);
    const stories = [];
    for (let at = 0; at < states.length; at += BATCH) {
      const projectors = states.slice(at, at + BATCH).map(({ name }) => name);
      stories.push(...await servicesOf(fleet).stories({ projectors, since, until }));
    }
    const { projectors, groups } = usageOf(states, stories);
    if (context.json) {
      stdout.json({ since: new Date(since), until: new Date(until), projectors, groups });
    } else if (context.csv) {
      stdout.write(formatCsv([
        ["kind", "name", ...FIGURES, "lampHours", "lampDue", "lampPartNumber", ...LINK_FIGURES],
        ...projectors.map((one) => csvRow("projector", one, one.lamps)),
        ...groups.map((one) => csvRow("group", one, firstDue(one))),
      ]));
    } else {
      const rows = [
        HEADINGS,
        ...projectors.map((one) => textRow(one, one.name, one.lamps.map(describeLamp))),
        ...groups.map((one) =>
          textRow(
            one,
            `@${one.name} (${one.projectors})`,
            firstDue(one).map((lamp) => `${describeLamp(lamp)}, in ${lamp.projector}`),
          )
        ),
      ];
      stdout.lines([
        `From ${dateAndTime(since)} to ${dateAndTime(until)}`,
        ...await alignColumns(rows),
      ]);
    }
    if (stories.every(({ ms }) => ms.unknown === until - since)) {
      stderr.lines([
        "Nobody was watching in that time. A hub watches, and so does an open console.",
      ]);
    }
    return EXIT.done;
  });
}
