import type { HistoryEntry, HistoryQuery } from "../../fleet/mod.ts";
import { describeEntry, History } from "../../history/mod.ts";
import {
  defaultName,
  InventoryFile,
  locateInventory,
  type Named,
  Targets,
} from "../../inventory/mod.ts";
import { systemClock } from "../../platform/clock.ts";
import { InputError } from "../../platform/errors.ts";
import { stateFolder } from "../../platform/folders.ts";
import { formatCsv } from "../../text/csv.ts";
import { dateAndTime } from "../../text/phrases.ts";
import { type Context, EXIT } from "../context.ts";
import { findHub } from "../find_fleet.ts";
import { stderr, stdout } from "../output.ts";
import { alignColumns } from "../table.ts";

/** The options of `history`. */
export interface HistoryOptions {
  since?: string;
  limit: number;
  json?: boolean;
  csv?: boolean;
}

const UNIT_MS: Record<string, number> = {
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
};
const COLUMNS = ["at", "projector", "kind", "what", "by", "outcome", "detail"] as const;

/** The time meant by a span such as "2h", a local date, or a date and time. */
export function parseSince(text: string, now: number): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?) ?([smhdw])$/i.exec(text.trim()) ?? [];
  if (unit) return now - Number(count) * UNIT_MS[unit.toLowerCase()]!;
  try {
    if (/\d:\d\d.*(z|[+-]\d\d:?\d\d)$/i.test(text)) {
      return Temporal.Instant.from(text).epochMilliseconds;
    }
    return Temporal.PlainDateTime.from(text).toZonedDateTime(Temporal.Now.timeZoneId())
      .epochMilliseconds;
  } catch {
    throw new InputError(
      `--since "${text}" is not a span such as 2h or 7d, nor a date such as 2026-01-31`,
    );
  }
}

function namesOf(targets: readonly string[], projectors: readonly Named[]): string[] | undefined {
  return targets.length > 0
    ? new Targets(projectors).select(targets).map(({ name }) => name)
    : undefined;
}

async function find(
  context: Context,
  targets: string[],
  query: HistoryQuery,
): Promise<HistoryEntry[]> {
  const hub = await findHub(context, { console: false, traffic: false });
  const history = new History({ folder: stateFolder(), clock: systemClock });
  try {
    if (hub) {
      return await hub.history({
        ...query,
        projectors: namesOf(targets, hub.snapshot().projectors),
      });
    }
    if (context.host) return history.query({ ...query, projectors: [defaultName(context.host)] });
    const path = targets.length > 0 ? locateInventory(context.inventory) : undefined;
    const listed = path
      ? new InventoryFile(path).load({ needsPasswords: false }).inventory.projectors
      : [];
    // A projector that has left the inventory can still be asked for by name.
    const former = new Set(history.names()).difference(new Set(listed.map(({ name }) => name)));
    const all = [...[...former].map((name) => ({ name, groups: [] })), ...listed];
    return history.query({ ...query, projectors: namesOf(targets, all) });
  } finally {
    await Promise.all([hub?.close(), history.close()]);
  }
}

/** `history`. */
export async function history(
  context: Context & HistoryOptions,
  targets: string[],
): Promise<number> {
  const since = context.since === undefined ? undefined : parseSince(context.since, Date.now());
  const entries = await find(context, targets, { since, limit: context.limit });
  const rows = entries.map((entry) => ({ ...entry, at: new Date(entry.at).toISOString() }));
  if (context.json) stdout.json(rows);
  else if (context.csv) {
    stdout.write(formatCsv([COLUMNS, ...rows.map((row) => COLUMNS.map((column) => row[column]))]));
  } else {stdout.lines(
      await alignColumns(
        entries.map((entry) => [dateAndTime(entry.at), entry.projector, describeEntry(entry)]),
      ),
    );}
  if (entries.length === 0) stderr.lines(["Nothing has been recorded for that."]);
  if (entries.length === context.limit) {
    stderr.lines([`These are the newest ${context.limit}; --limit gives more.`]);
  }
  return EXIT.done;
}
