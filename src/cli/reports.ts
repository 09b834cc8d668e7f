import { describeFault, describeMute, faultsIn, type ProjectorState } from "../fleet/mod.ts";
import { isoTime } from "../fleet/json_report.ts";
import { PARTS } from "../pjlink/mod.ts";
import { formatAddress } from "../platform/address.ts";
import { describeAnnotations } from "../projector/state.ts";
import type { Cell } from "../text/csv.ts";

// The shapes below are a promise to scripts: columns are added, never changed.

function faults({ errors }: ProjectorState): string | null {
  const found = faultsIn(errors).map(describeFault).join(", ");
  return found || (PARTS.every((part) => errors?.[part]) ? "ok" : null);
}

function lampHours({ lamps }: ProjectorState): string | null {
  return lamps && (lamps.map(({ hours }) => hours).join(" ") || "no lamp");
}

type Column = [heading: string, cell: (state: ProjectorState) => Cell];

const STATUS_COLUMNS: Column[] = [
  ["Name", (p) => p.name],
  ["Host", (p) => p.host],
  ["Port", (p) => p.port],
  ["Groups", (p) => p.groups.join(", ")],
  ["Link", (p) => p.link],
  ["Power", (p) => p.power],
  ["Input", (p) => p.input?.name ?? null],
  ["Mute", (p) => p.mute && describeMute(p.mute)],
  ["Faults", faults],
  ["Lamp hours", lampHours],
  ["Problem", (p) => p.problem],
  ["Seen at", (p) => isoTime(p.seenAt)],
];

const INFO_COLUMNS: Column[] = [
  ["Class", (p) => p.class],
  ["Device name", (p) => p.deviceName],
  ["Manufacturer", (p) => p.manufacturer],
  ["Model", (p) => p.model],
  ["Other info", (p) => p.otherInfo],
  ["Serial", (p) => p.serial],
  ["Firmware", (p) => p.firmware],
  ["Inputs", (p) => p.inputs?.map(({ code, name }) => `${code} ${name}`).join(", ") ?? null],
  ["Resolution", (p) => p.resolution],
  ["Recommended resolution", (p) => p.recommendedResolution],
  ["Frozen", (p) => p.frozen],
  ["Filter hours", (p) => p.filterHours],
  ["Lamp models", (p) => p.lampModels?.join(" ") ?? null],
  ["Filter models", (p) => p.filterModels?.join(" ") ?? null],
  ["Notes", (p) => p.notes],
  ["Wrong unit?", (p) => p.wrongUnit ?? null],
];

/** The asset list: a row of headings, then a row for each projector. */
export function assetTable(states: readonly ProjectorState[], depth: "status" | "info"): Cell[][] {
  const columns = depth === "info" ? [...STATUS_COLUMNS, ...INFO_COLUMNS] : STATUS_COLUMNS;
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
      faults(state) ?? "?",
      lamps?.length ? lamps.map(({ hours }) => `${hours}h`).join(" ") : lampHours(state) ?? "?",
      remarks(state),
    ];
  });
  return [["NAME", "ADDRESS", "POWER", "INPUT", "MUTE", "FAULTS", "LAMP", ""], ...rows];
}
