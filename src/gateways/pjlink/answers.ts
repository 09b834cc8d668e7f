import { knownInputs, type ProjectorState } from "../../fleet/mod.ts";
import * as pjlink from "../../pjlink/mod.ts";
import { formatMute } from "../../pjlink/projector_side.ts";
import { isFresh } from "../../projector/state.ts";
import { printable } from "../../text/printable.ts";

// What the pass-through says to a query, from memory alone.

/** One projector's value on the wire; null if it is not known. */
type Reader = (
  state: ProjectorState,
  request: pjlink.Request,
) => string | number | null | undefined;

/** The most bytes in the value of a reply (2.2). */
const LONGEST_VALUE = 128;

/** The power as a controller is to see it: one that has had its OK never reads the old state back. */
export function powerOf({ power, queue }: ProjectorState): pjlink.Power | null {
  const coming = queue.findLast(({ action, waitsFor }) =>
    action.kind === "power" && waitsFor !== "scene"
  )?.action;
  if (coming?.kind !== "power" || (power && pjlink.isLit(power) === coming.on)) return power;
  return coming.on ? "warming" : "cooling";
}

/** A projector of Class 1 will never tell what only Class 2 has. */
function ofClass2(read: Reader): Reader {
  return (state, request) => read(state, request) ?? (state.class === 1 ? "ERR1" : null);
}

function codesFor(state: ProjectorState, request: pjlink.Request): string[] {
  return knownInputs(state).map(({ code }) => code).filter((code) =>
    pjlink.classOfInput(code) <= request.class
  );
}

const READERS: Record<string, Reader> = {
  POWR(state) {
    const power = powerOf(state);
    return power && pjlink.POWER_STATES.indexOf(power);
  },
  INPT: ({ input }, request) =>
    input && pjlink.classOfInput(input.code) <= request.class ? input.code : null,
  AVMT: ({ mute }) => mute && formatMute(mute),
  ERST: ({ errors }) =>
    pjlink.PARTS.every((part) => errors?.[part])
      ? pjlink.PARTS.map((part) => pjlink.LEVELS.indexOf(errors![part]!)).join("")
      : null,
  LAMP: ({ lamps, power }) =>
    lamps &&
    (lamps.map(({ hours, on }) => `${hours} ${Number(on ?? pjlink.isLit(power))}`).join(" ") ||
      "ERR1"),
  INST: (state, request) => state.inputs && codesFor(state, request).join(" "),
  NAME: ({ deviceName, name }) => deviceName || name,
  INF1: ({ manufacturer }) => manufacturer,
  INF2: ({ model }) => model,
  INFO: ({ otherInfo }) => otherInfo,
  INNM(state, { parameter }) {
    const code = pjlink.parseInputCode(parameter.slice(1));
    return knownInputs(state).find((input) => input.code === code)?.name ??
      (state.inputs || !code ? "ERR2" : null);
  },
  SNUM: ofClass2(({ serial }) => serial),
  SVER: ofClass2(({ firmware }) => firmware),
  IRES: ofClass2(({ resolution }) => resolution === pjlink.NO_SIGNAL ? "-" : resolution),
  RRES: ofClass2(({ recommendedResolution }) => recommendedResolution),
  FILT: ofClass2(({ filterHours }) => filterHours),
  RLMP: ofClass2(({ lampModels }) => lampModels?.join(" ")),
  RFIL: ofClass2(({ filterModels }) => filterModels?.join(" ")),
  FREZ: ofClass2(({ frozen }) => frozen === null ? null : Number(frozen)),
};

function valueOf(state: ProjectorState, request: pjlink.Request, now: number): string {
  const value = isFresh(state, now) ? READERS[request.name]!(state, request) : null;
  const hasFailed = state.link === "online" && state.problem?.includes(request.name);
  return String(value ?? (hasFailed ? "ERR4" : "ERR3"));
}

/** What several projectors say as one, where they do not all say the same. */
function merged(name: string, values: readonly string[]): string {
  if (name === "ERST") {
    return pjlink.PARTS.map((_, index) =>
      values.reduce((worst, value) => Math.max(worst, Number(value[index])), 0)
    ).join("");
  }
  // Some on and some off is not on, so that a panel's button switches the rest on.
  return name === "POWR" ? ["3", "2"].find((code) => values.includes(code)) ?? "0" : "ERR3";
}

function fitted(value: string): string {
  const text = printable(value);
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(LONGEST_VALUE)).read);
}

/** The value of the reply to a query. `groupName` is what several projectors are called as one. */
export function answerQuery(
  request: pjlink.Request,
  members: readonly ProjectorState[],
  groupName: string | undefined,
  now: number,
): string {
  const { name, parameter } = request;
  if (name !== "INNM" && parameter !== "?") return "ERR2";
  if (name === "CLSS") return "2";
  if (name === "NAME" && groupName !== undefined) return fitted(groupName);
  // The volume can be turned, and not read.
  if (!READERS[name]) return "ERR2";
  const values = [...new Set(members.map((state) => valueOf(state, request, now)))];
  if (values.length === 1) return fitted(values[0]!);
  return values.length === 0 || values.some((value) => /^ERR\d$/.test(value))
    ? "ERR3"
    : merged(name, values);
}
