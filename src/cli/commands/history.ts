import type { HistoryEntry, HistoryQuery } from "../../fleet/mod.ts";
import { describeEntry, History } from "../../history/mod.ts";
import { defaultName, InventoryFile, locateInventory, Targets } from "../../inventory/mod.ts";
import { systemClock } from "../../platform/clock.ts";
import { InputError } from "../../platform/errors.ts";
import { realPathOf } from "../../platform/files.ts";
import { stateFolder } from "../../platform/folders.ts";
import { formatCsv } from "../../text/csv.ts";
import { dateAndTime } from "../../text/phrases.ts";
import { type Context, EXIT } from "../context.ts";
import { findHub } from "../find_fleet.ts";
import { stderr, stdout } from "../output.ts";
import { readPeriod } from "../period.ts";
import { alignColumns } from "../table.ts";

/** The options of `history`. */
export interface HistoryOptions {
  since?: string;
  until?: string;
  backup?: string;
  limit: number;
  json?: boolean;
  csv?: boolean;
}

const COLUMNS = ["at", "projector", "kind", "what", "by", "outcome", "detail"] as const;

/** The entries of the caller's hub, else of this user's own file. */
export async function findEntries(
  context: Context,
  targets: string[],
  query: HistoryQuery,
): Promise<HistoryEntry[]> {
  const hub = await findHub(context);
  const history = new History({ folder: stateFolder(), clock: systemClock });
  try {
    if (hub && targets.length === 0) return await hub.history(query);
    if (hub?.services) return await hub.history({ ...query, targets });
    if (hub) {
      const projectors = new Targets(hub.snapshot().projectors).select(targets).map(({ name }) =>
        name
      );
      return await hub.history({ ...query, projectors });
    }
    if (context.host) return history.query({ ...query, projectors: [defaultName(context.host)] });
    const path = targets.length > 0 ? locateInventory(context.inventory) : undefined;
    const listed = path
      ? new InventoryFile(path).load({ needsPasswords: false }).inventory.projectors
      : [];
    if (path) history.follow(realPathOf(path), listed);
    return history.query({
      ...query,
      projectors: targets.length > 0 ? history.resolve(targets, listed) : undefined,
    });
  } finally {
    await Promise.all([hub?.close(), history.close()]);
  }
}

/** Copies the file itself, so that a hub loses no time over it, and writes nothing at a client's word. */
async function backUp(context: Context, path: string): Promise<number> {
  const hub = await findHub(context);
  await hub?.close();
  const history = new History({
    folder: hub?.snapshot().info.folders?.state ?? stateFolder(),
    clock: systemClock,
  });
  try {
    await history.backUp(path);
  } finally {
    await history.close();
  }
  stdout.lines([`Copied ${history.path} to ${path}`]);
  return EXIT.done;
}

/** `history`. */
export async function history(
  context: Context & HistoryOptions,
  targets: string[],
): Promise<number> {
  if (context.backup !== undefined) {
    if (targets.length > 0) {
      throw new InputError("--backup copies all of history, and takes no TARGET");
    }
    return backUp(context, context.backup);
  }
  const { since, until } = readPeriod(context, Date.now());
  const entries = await findEntries(context, targets, { since, until, limit: context.limit });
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
    stderr.lines([
      `These are the newest ${context.limit}; --until ${rows[0]!.at} gives those before.`,
    ]);
  }
  return EXIT.done;
}
