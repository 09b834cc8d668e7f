import { isLit } from "../../pjlink/mod.ts";
import { hasHazard } from "../makers.ts";
import { isSameSerial } from "../unit.ts";
import { type Action } from "./actions.ts";
import { type Goal, goalOf, onlyAsks, settingsSetBy } from "./goals.ts";
import { findInput } from "./find_input.ts";
import { askUnlessFresh, insistOn, type Known, type Obstacle, type Progress } from "./progress.ts";

// What has to be known before a command is sent, and how it is fitted to this projector.

/** An action as this projector can take it, or what is in the way. */
export type Fit = { kind: "fit"; goal: Goal } | Obstacle;

/** Has all asked once more, unless that has been done. */
function doubtOnce({ isRechecked }: Progress): Obstacle | undefined {
  return isRechecked ? undefined : { kind: "doubt" };
}

/** Makes sure that the serial in the inventory, if there is one, is that of the unit that answers. */
function checkSerial(known: Known, progress: Progress): Obstacle | undefined {
  const { readings, serial: wanted } = known;
  const { stamp } = progress.round;
  if (wanted === undefined) return undefined;
  const mayBeClass1 = readings.class !== 2 || readings.answerTo("serial", stamp) === "unsupported";
  const ask = (mayBeClass1 && insistOn(readings, "class", progress)) ||
    insistOn(readings, "serial", progress);
  if (ask) return ask;
  const other = `the inventory says that its serial is ${wanted}, but the unit at this address`;
  if (readings.answerTo("class", stamp) === "value" && readings.values.class === 1) {
    // The serial of a Class 1 projector may stand in the inventory as a mere record.
    const { present, former } = known.unit.record;
    const wasHere = [present, former].some((unit) => isSameSerial(unit?.serial ?? "", wanted));
    if (!wasHere) return undefined;
    return { kind: "impossible", reason: `${other} is Class 1, and has none` };
  }
  // Many tell no serial in standby, and must still be switched on.
  const serial = readings.answerTo("serial", stamp) === "value" && readings.values.serial;
  if (!serial) return doubtOnce(progress);
  if (isSameSerial(serial, wanted)) return undefined;
  return { kind: "impossible", reason: `${other} has ${serial}` };
}

/** Asks who answers, where that is in doubt or is about to matter, so that the outcome can say. */
function checkUnit(
  { readings, unit }: Known,
  { action, round }: Progress,
): Obstacle | undefined {
  const [open] = unit.openQuestions;
  if (open) return askUnlessFresh(readings, open, readings.stamp);
  // The power matters more than a moment's delay.
  const question = "power" in settingsSetBy(action) && unit.checkQuestion;
  if (!question) return undefined;
  return readings.requestFor(question) && askUnlessFresh(readings, question, round.stamp);
}

/** Asks for the maker, unless that is known. One that is remembered will do where it is not told now. */
function askMaker({ readings }: Known, progress: Progress): Obstacle | undefined {
  if (readings.values.manufacturer !== undefined) return undefined;
  if (progress.isRechecked) return insistOn(readings, "manufacturer", progress);
  const { stamp } = progress.round;
  const answer = readings.answerTo("manufacturer", stamp);
  if (answer === "unsupported" || answer === "odd") return { kind: "doubt" };
  return askUnlessFresh(readings, "manufacturer", stamp);
}

function checkOffWhileOff(known: Known, progress: Progress): Obstacle | undefined {
  const { readings, changes } = known;
  const { power } = readings.values;
  if (!power || isLit(power)) return undefined;
  const ask = askMaker(known, progress);
  // Other makers' projectors may need it, as one does that is about to light.
  if (ask || !hasHazard(readings.model.manufacturer, "off-while-off")) return ask;
  const { action } = progress;
  const waitsForStandby = power === "cooling" && action.kind === "power" && action.settle;
  if (waitsForStandby || changes.contests({ power: false })) return { kind: "busy" };
  return doubtOnce(progress) ?? { kind: "needless" };
}

/** A change of the sound alone, by a request that leaves a muted picture muted. */
function fitSound(
  action: Extract<Action, { kind: "mute" }>,
  known: Known,
  progress: Progress,
): Fit {
  const { readings } = known;
  const goal = goalOf(action);
  const ask = askUnlessFresh(readings, "mute", progress.round.stamp);
  if (ask) return ask;
  if (!readings.values.mute?.video) return { kind: "fit", goal };
  const by = (part: "both" | "video"): Fit => (
    { kind: "fit", goal: { ...goal, request: goalOf({ kind: "mute", part, on: true }).request } }
  );
  if (action.on) return by("both");
  const isHazard = hasHazard(readings.model.manufacturer, "sound-opens-shutter");
  return askMaker(known, progress) ?? (isHazard ? by("video") : { kind: "fit", goal });
}

function checkClass2(known: Known, progress: Progress): Obstacle | undefined {
  const { readings } = known;
  if ((readings.class ?? 1) >= 2) return undefined;
  const ask = insistOn(readings, "class", progress);
  if (ask) return ask;
  const answer = readings.answerTo("class", progress.round.stamp);
  if (answer === "busy" && readings.class === undefined) return { kind: "busy" };
  // Where it does not say now, its own reply to the command will.
  if (answer !== "value") return undefined;
  return { kind: "unable", reason: "it needs PJLink Class 2, and this projector is Class 1" };
}

/** Fits a command to a projector, so that it reaches the right unit and the right input, and does no harm. */
export function fitAction(progress: Progress, known: Known): Fit {
  const { action } = progress;
  const stranger = !onlyAsks(action) &&
    (checkUnit(known, progress) ?? checkSerial(known, progress));
  if (stranger) return stranger;
  if (action.kind === "mute" && action.part === "audio") return fitSound(action, known, progress);
  const input = action.kind === "input" ? findInput(action.input, known, progress) : undefined;
  if (typeof input === "object") return input;
  const goal = goalOf(input ? { kind: "input", input } : action);
  const fit: Fit = { kind: "fit", goal };
  if (action.kind === "power" && !action.on) return checkOffWhileOff(known, progress) ?? fit;
  if (action.kind !== "raw" && goal.request.class === 2) return checkClass2(known, progress) ?? fit;
  return fit;
}
