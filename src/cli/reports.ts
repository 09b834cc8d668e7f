import { describeMute, type ProjectorState } from "../fleet/mod.ts";
import { isoTime } from "../fleet/json_report.ts";
import type { QueryKey } from "../pjlink/mod.ts";
import { formatAddress } from "../platform/address.ts";
import { POLLED_VALUES, polledKeys } from "../projector/polled_values.ts";
import { describeAnnotations } from "../projector/state.ts";
import type { Cell } from "../text/csv.ts";

// The shapes below are a promise to scripts: columns are added, never changed.

type Column = [heading: string, cell: (state: ProjectorState) => Cell];

function valueColumn(key: QueryKey): Column {
  return [POLLED_VALUES[key].label, POLLED_VALUES[key].cell];
}

const STATUS_KEYS = polledKeys(({ command }) => command === "status");
const INFO_KEYS = polledKeys(({ command }) => command === "info");
/** So many values stand before the columns that follow them. Any more go last, so that none moves. */
const RELEASED = { status: 5, info: 14 };

const STATUS_COLUMNS: Column[] = [
  ["Name", (p) => p.name],
  ["Host", (p) => p.host],
  ["Port", (p) => p.port],
  ["Groups", (p) => p.groups.join(", ")],
  ["Link", (p) => p.link],
  ...STATUS_KEYS.slice(0, RELEASED.status).map(valueColumn),
  ["Problem", (p) => p.problem],
  ["Seen at", (p) => isoTime(p.seenAt)],
];

const COLUMNS: Record<"status" | "info", Column[]> = {
  status: [...STATUS_COLUMNS, ...STATUS_KEYS.slice(RELEASED.status).map(valueColumn)],
  info: [
    ...STATUS_COLUMNS,
    ...INFO_KEYS.slice(0, RELEASED.info).map(valueColumn),
    ["Notes", (p) => p.notes],
    ["Wrong unit?", (p) => p.wrongUnit ?? null],
    ...polledKeys().slice(RELEASED.status + RELEASED.info).map(valueColumn),
  ],
};

/** The asset list: a row of headings, then a row for each projector. */
export function assetTable(states: readonly ProjectorState[], depth: "status" | "info"): Cell[][] {
  const columns = COLUMNS[depth];
  return [
    columns.map(([heading]) => heading),
    ...states.map((state) => columns.map(([, cell]) => cell(state))),
  ];
}

function remarks(state: ProjectorState): string {
  return [state.problem, ...describeAnnotations(state, Date.now())].filter(Boolean).join("; ");
}

/** The rows that `status` prints for people. */
export function statusRows(states: readonly ProjectorState[]): string[][] {
  const rows = states.map((state) => {
    const { name, link, power, input, mute, lamps } = state;
    if (link !== "online") return [name, formatAddress(state), link, remarks(state)];
    const unknown = power === "on" ? "?" : "-";

    return [
      name,
      formatAddress(state),
      power ?? "?",
      input?.name ?? unknown,
      mute ? describeMute(mute) : unknown,
      String(POLLED_VALUES.errors.cell(state) ?? "?"),
      lamps ? lamps.map(({ hours }) => `${hours}h`).join(" ") || "no lamp" : "?",
      remarks(state),
    ];
  });
  return [["NAME", "ADDRESS", "POWER", "INPUT", "MUTE", "FAULTS", "LAMP", ""], ...rows];
}
