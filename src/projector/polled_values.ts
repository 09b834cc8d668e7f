import { LEVELS, NO_SIGNAL, PARTS, POWER_STATES, type QueryKey } from "../pjlink/mod.ts";
import type { Cell } from "../text/csv.ts";
import { describeFault, describeMute, faultsIn, type ProjectorState } from "./state.ts";

// Each value that is read from a projector: when it is asked for, and where it is shown.
// `QUERIES` says how it is asked for. A row's key is its field in the state and in JSON.

/**
 * When a value is asked for.
 *
 * - `always`: with every poll.
 * - `lit`: with every poll, except in standby.
 * - `{ everyNthPoll }`: only while a picture is shown. Also after any change, and while it is amiss.
 * - `hours`: every five minutes.
 * - `identity`: hourly, and after a power-on or a return.
 */
export type Cadence = "always" | "lit" | { everyNthPoll: number } | "hours" | "identity";

/** A metric's value and its labels. What is unknown has no sample. */
export type Sample = [
  value: number | boolean | null | undefined,
  labels?: Record<string, string | number>,
];

/** One metric of a projector. Its name follows `pjconsole_projector_`. */
export interface Metric {
  name: string;
  help: string;
  samples(state: ProjectorState): Sample[];
}

/** One polled value. */
export interface PolledValue {
  cadence: Cadence;
  /** The first of the two commands to read and print it. `info` has all that `status` has. */
  command: "status" | "info";
  /** Its heading in CSV and in `info`. */
  label: string;
  /** Its label in the console's details, where that differs. There is room for 13 characters. */
  shortLabel?: string;
  /** It for people; null if it is unknown. */
  cell(state: ProjectorState): Cell;
  metric?: Metric;
}

const SECONDS_PER_HOUR = 3600;

function faultsCell({ errors }: ProjectorState): Cell {
  const faults = faultsIn(errors).map(describeFault).join(", ");
  if (faults) return faults;
  return PARTS.every((part) => errors?.[part]) ? "ok" : null;
}

function lampsCell({ lamps }: ProjectorState): Cell {
  if (!lamps) return null;
  return lamps.length > 0 ? lamps.map(({ hours }) => hours).join(" ") : "no lamp";
}

/** Every polled value. Keys, labels and metrics are a promise to scripts, so new rows go last. */
export const POLLED_VALUES: Readonly<Record<QueryKey, PolledValue>> = {
  power: {
    cadence: "always",
    command: "status",
    label: "Power",
    cell: ({ power }) => power,
    metric: {
      name: "power",
      help: "1 for the power state that it is in.",
      samples: ({ power }) => POWER_STATES.map((state) => [power && power === state, { state }]),
    },
  },
  input: {
    cadence: "lit",
    command: "status",
    label: "Input",
    cell: ({ input }) => input?.name ?? null,
  },
  mute: {
    cadence: "lit",
    command: "status",
    label: "Mute",
    cell: ({ mute }) => mute && describeMute(mute),
    metric: {
      name: "muted",
      help: "Whether picture or sound is muted.",
      samples: ({ mute }) => [[mute?.video, { part: "video" }], [mute?.audio, { part: "audio" }]],
    },
  },
  errors: {
    cadence: "always",
    command: "status",
    label: "Faults",
    cell: faultsCell,
    metric: {
      name: "error_level",
      help: "ERST: 0 ok, 1 warning, 2 error.",
      samples: ({ errors }) =>
        PARTS.map((part) => [errors?.[part] && LEVELS.indexOf(errors[part]), { part }]),
    },
  },
  lamps: {
    cadence: "hours",
    command: "status",
    label: "Lamp hours",
    cell: lampsCell,
    metric: {
      name: "lamp_used_seconds",
      help: "How long each lamp has been lit.",
      samples: ({ lamps }) =>
        (lamps ?? []).map(({ hours }, index) => [hours * SECONDS_PER_HOUR, { lamp: index + 1 }]),
    },
  },
  class: {
    cadence: "identity",
    command: "info",
    label: "Class",
    shortLabel: "PJLink class",
    cell: (state) => state.class,
  },
  deviceName: {
    cadence: "identity",
    command: "info",
    label: "Device name",
    cell: (state) => state.deviceName,
  },
  manufacturer: {
    cadence: "identity",
    command: "info",
    label: "Manufacturer",
    cell: (state) => state.manufacturer,
  },
  model: {
    cadence: "identity",
    command: "info",
    label: "Model",
    cell: (state) => state.model,
  },
  otherInfo: {
    cadence: "identity",
    command: "info",
    label: "Other info",
    cell: (state) => state.otherInfo,
  },
  serial: {
    cadence: "identity",
    command: "info",
    label: "Serial",
    cell: (state) => state.serial,
  },
  firmware: {
    cadence: "identity",
    command: "info",
    label: "Firmware",
    cell: (state) => state.firmware,
  },
  inputs: {
    cadence: "identity",
    command: "info",
    label: "Inputs",
    cell: ({ inputs }) => inputs?.map(({ code, name }) => `${code} ${name}`).join(", ") ?? null,
  },
  resolution: {
    cadence: { everyNthPoll: 4 },
    command: "info",
    label: "Resolution",
    cell: (state) => state.resolution,
    metric: {
      name: "signal",
      help: "Whether the input carries a signal.",
      samples: ({ resolution }) => resolution === null ? [] : [[resolution !== NO_SIGNAL]],
    },
  },
  recommendedResolution: {
    cadence: "identity",
    command: "info",
    label: "Recommended resolution",
    shortLabel: "Best signal",
    cell: (state) => state.recommendedResolution,
  },
  frozen: {
    cadence: { everyNthPoll: 6 },
    command: "info",
    label: "Frozen",
    cell: (state) => state.frozen,
  },
  filterHours: {
    cadence: "hours",
    command: "info",
    label: "Filter hours",
    cell: (state) => state.filterHours,
    metric: {
      name: "filter_used_seconds",
      help: "How long the filter has been used.",
      samples: ({ filterHours }) => filterHours === null ? [] : [[filterHours * SECONDS_PER_HOUR]],
    },
  },
  lampModels: {
    cadence: "identity",
    command: "info",
    label: "Lamp models",
    shortLabel: "Lamp model",
    cell: ({ lampModels }) => lampModels?.join(" ") ?? null,
  },
  filterModels: {
    cadence: "identity",
    command: "info",
    label: "Filter models",
    shortLabel: "Filter model",
    cell: ({ filterModels }) => filterModels?.join(" ") ?? null,
  },
};

/** The keys of the rows that pass a test, in the table's order. */
export function polledKeys(test: (row: PolledValue) => boolean = () => true): QueryKey[] {
  return (Object.keys(POLLED_VALUES) as QueryKey[]).filter((key) => test(POLLED_VALUES[key]));
}
