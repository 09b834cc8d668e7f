import { formatMute } from "../../pjlink/projector_side.ts";
import { PARTS } from "../../pjlink/mod.ts";

// What the members of a group say as one. Each function gets one value or more, and no error.

type Merge = (values: readonly string[]) => string;

/** Of those that are equally common, the first. */
const commonest: Merge = (values) =>
  [...Map.groupBy(values, (value) => value).values()]
    .reduce((most, alike) => alike.length > most.length ? alike : most)[0]!;

const mostHours: Merge = (values) => {
  const hoursIn = (value: string): number => Math.max(...value.split(" ").map(Number));
  return values.reduce((most, value) => hoursIn(value) > hoursIn(most) ? value : most);
};

// A group reads as on, muted or frozen only if all members are, so that a toggle brings the rest along.
const MERGES: Record<string, Merge> = {
  POWR(values) {
    if (values.every((value) => value === "1")) return "1";
    return ["3", "2"].find((code) => values.includes(code)) ?? "0";
  },
  AVMT: (values) =>
    formatMute({
      video: values.every((value) => value === "11" || value === "31"),
      audio: values.every((value) => value === "21" || value === "31"),
    }),
  FREZ: (values) => values.includes("0") ? "0" : "1",
  ERST: (values) =>
    PARTS.map((_, part) => values.reduce((worst, value) => Math.max(worst, Number(value[part])), 0))
      .join(""),
  LAMP: mostHours,
  FILT: mostHours,
  INST: (values) => [...new Set(values.flatMap((value) => value.split(" ")))].sort().join(" "),
  CLSS: (values) => values.includes("2") ? "2" : "1",
};

/** The errors that a group gives if no member has a value: from the most temporary to the most lasting. */
const ERRORS = ["ERR3", "ERR4", "ERR2", "ERR1"];

/** What a group answers to the query `name`, given what each of its members does. */
export function merged(name: string, answers: readonly string[]): string {
  const values = answers.filter((answer) => !ERRORS.includes(answer));
  if (values.length > 0) return (MERGES[name] ?? commonest)(values);
  return ERRORS.find((error) => answers.includes(error)) ?? "ERR3";
}
