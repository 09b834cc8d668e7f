import * as pjlink from "../pjlink/mod.ts";
import type { DeviceSpec } from "./device.ts";
import type { ProbeFile, SavedReplies } from "./probe_file.ts";
import { isQuirk, type Quirk, type QuirkTimes } from "./quirks.ts";

// A simulated projector that behaves as a probed one did. Its findings give it its quirks, and its
// saved replies whatever no quirk covers.

/** The saved replies say more of these than the quirk would. */
const TOLD_BY_REPLIES: readonly Quirk[] = ["partial-class2", "shifted-inputs", "unlisted-input"];
/** Commands change these, so the device answers them, unless the projector could not. */
const LIVE_QUERIES = ["POWR", "INPT", "AVMT", "FREZ", "ERST"];
/** A saved error or value of these is valid only in the power state in which it was seen. */
const STATE_QUERIES = [...LIVE_QUERIES, "LAMP", "FILT", "IRES"];
const LONGEST_PLAIN_LATENCY_MS = 100;

const nameOf = (line: string): string => line.slice(2, 6);
const isError = (text: string | null | undefined): boolean => /^ERR[1-4]$/.test(text ?? "");

/** The first saved value of any of these requests. */
function valueOf({ replies }: ProbeFile, ...lines: string[]): string | undefined {
  return lines.flatMap((line) => [replies.on[line], replies.standby[line]])
    .find((text): text is string => typeof text === "string" && !isError(text));
}

/** Whether a saved reply must be played back, because the device would not give it by itself. */
function isBeyondDevice(line: string, text: string | null): boolean {
  // The twin must say that it is simulated.
  if (nameOf(line) === "INFO") return text === null || isError(text);
  if (!LIVE_QUERIES.includes(nameOf(line))) return true;
  if (text === null || text === "ERR1") return true;
  const query = Object.values(pjlink.QUERIES).find(({ name }) => name === nameOf(line))!;
  return !isError(text) && query.read(text) === undefined;
}

/** The replies for one power state. What was seen only in the other one fills the gaps. */
function repliesFor(own: SavedReplies, other: SavedReplies): SavedReplies {
  const isUnseen = Object.keys(own).length === 0;
  const borrowed = Object.entries(isUnseen ? other : {}).filter(([line, text]) =>
    text === null || (!STATE_QUERIES.includes(nameOf(line)) && text !== "ERR3")
  );
  return Object.fromEntries(
    [...borrowed, ...Object.entries(own)].filter(([line, text]) => isBeyondDevice(line, text)),
  );
}

function classOf(file: ProbeFile): 1 | 2 {
  const claimed = pjlink.readClass(valueOf(file, "%1CLSS ?") ?? "");
  const serial = file.replies.on["%2SNUM ?"] ?? file.replies.standby["%2SNUM ?"];
  return claimed === 1 || (claimed === undefined && serial === "ERR1") ? 1 : 2;
}

function inputsOf(file: ProbeFile): Partial<DeviceSpec> {
  const listed = pjlink.readInputs(valueOf(file, "%2INST ?", "%1INST ?") ?? "") ?? [];
  if (listed.length === 0) listed.push("11", "31", "32");
  const told = pjlink.readInput(valueOf(file, "%2INPT ?", "%1INPT ?") ?? "");
  const isHidden = !told && file.findings.includes("no-signal-busy") && !file.inputWithoutSignal;
  const input = told ?? (isHidden ? listed.at(-1)! : listed[0]!);
  const names = [input, ...listed].map((code) => [
    code,
    valueOf(file, `%2INNM ?${code}`) ?? pjlink.genericInputName(code),
  ]);
  const deadInputs = [isHidden && input, file.inputWithoutSignal].filter((code) => !!code);
  return { inputs: Object.fromEntries(names), input, deadInputs: deadInputs as string[] };
}

function timesOf({ timings, findings }: ProbeFile): Partial<DeviceSpec> {
  const replyMs = timings.replyMs ?? 0;
  // The probe counts from a command's reply to its last look, and the device from the command.
  const lagMs = replyMs + (timings.greetingMs ?? 0) + 100;
  const ms = (seconds: number | null): number | undefined =>
    seconds ? seconds * 1000 + lagMs : undefined;
  const after = (whole: number | null, delay: number | null): number | undefined =>
    whole === null ? undefined : Math.max(0, whole - (delay ?? 0)) * 1000;
  const latencyMs = findings.includes("slow-replies")
    ? Math.min(timings.greetingMs ?? 0, LONGEST_PLAIN_LATENCY_MS)
    : replyMs;
  const quirkTimes: Partial<QuirkTimes> = definedIn({
    "slow-replies": replyMs,
    "late-greeting": timings.greetingMs ? Math.max(0, timings.greetingMs - latencyMs) : undefined,
    "deaf-after-power": ms(timings.silentSeconds),
    "slow-start": ms(timings.startDelaySeconds),
    "slow-stop": ms(timings.stopDelaySeconds),
    "failure-after-on": ms(timings.failureSeconds),
    "slow-input": ms(timings.inputDelaySeconds),
    "deaf-after-input": ms(timings.inputSilentSeconds),
    // The probe's last send was the first that worked, so the ignoring had ended before it.
    "early-on": ms(timings.ignoresInputSeconds && timings.ignoresInputSeconds * 0.8),
  });
  return definedIn({
    latencyMs,
    quirkTimes,
    warmUpMs: after(timings.warmUpSeconds, timings.startDelaySeconds),
    coolDownMs: after(timings.coolDownSeconds, timings.stopDelaySeconds),
  });
}

/** An object without its undefined values, which would override the defaults. */
function definedIn<T extends object>(object: T): { [K in keyof T]?: Exclude<T[K], undefined> } {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as {
    [K in keyof T]?: Exclude<T[K], undefined>;
  };
}

/** The device of a saved probe. It has no name or serial, and `password` if it had one. */
export function twinOf(file: ProbeFile, password: string): Partial<DeviceSpec> {
  const quirks = file.findings.filter(isQuirk).filter((name) => !TOLD_BY_REPLIES.includes(name));
  const { on, standby } = file.replies;
  const savedErrors = valueOf(file, "%1ERST ?");
  const neededErrors = quirks.includes("failure-on-warning") ? "000010" : undefined;
  const isLimitOdd = file.findings.includes("few-requests");
  return {
    ...inputsOf(file),
    ...timesOf(file),
    ...definedIn({
      manufacturer: file.manufacturer ?? undefined,
      model: file.model ?? undefined,
      errors: /^[012]{6}$/.test(savedErrors ?? "") ? savedErrors : neededErrors,
      lampHours: pjlink.readLamps(valueOf(file, "%1LAMP ?") ?? "")?.map(({ hours }) => hours),
      filterHours: pjlink.readHours(valueOf(file, "%2FILT ?") ?? ""),
      strayLine: file.findings.includes("unasked-lines") ? "READY" : undefined,
      mostRequests: isLimitOdd ? file.requestsPerConnection ?? undefined : undefined,
    }),
    ...file.auth !== "none" &&
      { auth: [file.auth], password: quirks.includes("empty-password") ? "" : password },
    class: classOf(file),
    power: file.power,
    quirks,
    secondController: file.secondController,
    savedReplies: { on: repliesFor(on, standby), standby: repliesFor(standby, on) },
  };
}
