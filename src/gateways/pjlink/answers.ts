import {
  type Action,
  faultsIn,
  isDown,
  knownInputs,
  type ProjectorState,
  wentWrong,
} from "../../fleet/mod.ts";
import * as pjlink from "../../pjlink/mod.ts";
import { formatMute } from "../../pjlink/projector_side.ts";
import { UNKNOWN_SIGNAL } from "../../pjlink/values.ts";
import { isFresh } from "../../projector/state.ts";
import { printable } from "../../text/printable.ts";
import { CLASS_ERROR, isBeyondClass } from "./classes.ts";
import { asComing } from "./coming.ts";
import { merged } from "./merging.ts";

// What the pass-through says to a query, from memory alone.

/** One projector's value on the wire; null if it is not known. */
type Writer = (
  state: ProjectorState,
  request: pjlink.Request,
) => string | number | null | undefined;

/** The most bytes in the value of a reply (2.2). */
const LONGEST_VALUE = 128;
/** For so long after a warm-up, what was refused during it is still being read anew. */
const JUST_LIT_MS = 2000;
/** The error status of a group with a member that cannot be reached: a warning of "other". */
const MEMBER_IS_LOST = "000001";

function codesFor(state: ProjectorState, request: pjlink.Request): string[] {
  return knownInputs(state).map(({ code }) => code).filter((code) =>
    pjlink.classOfInput(code) <= request.class
  );
}

const SIGNALS: Record<string, string> = { [pjlink.NO_SIGNAL]: "-", [UNKNOWN_SIGNAL]: "*" };

const writeErrors: Writer = ({ errors }) =>
  pjlink.PARTS.every((part) => errors?.[part])
    ? pjlink.PARTS.map((part) => pjlink.LEVELS.indexOf(errors![part]!)).join("")
    : null;

const writeLamps: Writer = ({ lamps, power }) => {
  if (!lamps) return null;
  if (lamps.length === 0) return "ERR1"; // What a projector with no lamp answers.
  return lamps.map(({ hours, on }) => `${hours} ${Number(on ?? pjlink.isLit(power))}`).join(" ");
};

const writeInputName: Writer = (state, { parameter }) => {
  const code = pjlink.parseInputCode(parameter.slice(1));
  const known = knownInputs(state).find((input) => input.code === code);
  const isSurelyAbsent = state.inputs || !code;
  return known?.name ?? (isSurelyAbsent ? "ERR2" : null);
};

/** How each value is written on the wire. */
const WRITERS: Record<pjlink.QueryKey, Writer> = {
  power: ({ power }) => power && pjlink.POWER_STATES.indexOf(power),
  input: ({ input }, request) =>
    input && pjlink.classOfInput(input.code) <= request.class ? input.code : null,
  mute: ({ mute }) => mute && formatMute(mute),
  errors: writeErrors,
  lamps: writeLamps,
  inputs: (state, request) => state.inputs && codesFor(state, request).join(" "),
  deviceName: ({ deviceName, name }) => deviceName || name,
  manufacturer: ({ manufacturer }) => manufacturer,
  model: ({ model }) => model,
  otherInfo: ({ otherInfo }) => otherInfo,
  class: (state) => state.class,
  serial: ({ serial }) => serial,
  firmware: ({ firmware }) => firmware,
  resolution: ({ resolution }) => resolution && (SIGNALS[resolution] ?? resolution),
  recommendedResolution: ({ recommendedResolution }) => recommendedResolution,
  filterHours: ({ filterHours }) => filterHours,
  lampModels: ({ lampModels }) => lampModels?.join(" "),
  filterModels: ({ filterModels }) => filterModels?.join(" "),
  frozen: ({ frozen }) => frozen === null ? null : Number(frozen),
};

/** For each query's name: the value that it asks for, and how that is written. */
const BY_NAME: Record<string, [key: pjlink.QueryKey, write: Writer]> = {
  ...Object.fromEntries(
    pjlink.QUERY_KEYS.map((key) => [pjlink.QUERIES[key].name, [key, WRITERS[key]]]),
  ),
  INNM: ["inputs", writeInputName],
};

function valueOf(state: ProjectorState, request: pjlink.Request): string {
  if (isBeyondClass(request.class, state)) return CLASS_ERROR;
  const [key, write] = BY_NAME[request.name]!;
  return String(write(asComing(state), request) ?? state.missingErrors?.[key] ?? "ERR3");
}

const TOGGLES: Record<string, Action["kind"]> = { POWR: "power", AVMT: "mute", FREZ: "freeze" };

/** Whether a member cannot follow a toggle. If it counted, the toggle would only ever go one way. */
function hasFailedAt(name: string, state: ProjectorState): boolean {
  const last = [...state.queue.toReversed(), ...state.recent]
    .find(({ action }) => action.kind === TOGGLES[name]);
  if (last && wentWrong(last)) return true;
  const isBroken = faultsIn(state.errors).some(({ level }) => level === "error");
  return name === "POWR" && isBroken && !pjlink.isLit(asComing(state).power);
}

/** Whether the hub is about to learn what a query asks. Controllers ask much of that only once. */
export function isAboutToKnow(
  request: pjlink.Request,
  state: ProjectorState,
  now: number,
): boolean {
  const [key] = BY_NAME[request.name] ?? [];
  if (!key || (state.link !== "online" && state.link !== "connecting")) return false;
  if (request.class === 2 && state.class === null && state.missing?.class) return false;
  const isOfPicture = ["input", "mute", "resolution", "frozen"].includes(key);
  if (state[key] !== null) return false;
  const mayHavePicture = (asComing(state).power ?? "on") === "on";
  if (isOfPicture && !mayHavePicture) return false;
  const hasJustLit = state.power === "on" && now - (state.powerSince ?? 0) < JUST_LIT_MS;
  return state.missing?.[key] === undefined || (hasJustLit && isOfPicture);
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
  if (name === "NAME" && groupName !== undefined) return fitted(groupName);
  // SVOL and MVOL have no query.
  if (!BY_NAME[name]) return "ERR2";
  // A projector that has gone quiet during a command still counts, as that command will leave it.
  const known = members.filter((state) =>
    isFresh(state, now) || (state.quiet && state.queue.length > 0)
  );
  const able = known.filter((state) => !hasFailedAt(name, state));
  const answers = (able.length > 0 ? able : known).map((state) => valueOf(state, request));
  if (name === "ERST" && answers.some((answer) => /^\d+$/.test(answer)) && members.some(isDown)) {
    answers.push(MEMBER_IS_LOST);
  }
  return fitted(merged(name, answers));
}
