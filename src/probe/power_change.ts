import { readErrors, readPower } from "../pjlink/mod.ts";
import type { Strike } from "../projector/loan.ts";
import { faultsIn } from "../projector/state.ts";
import { READ_EVERY_MS, readingOf, WATCHING_PATIENCE_MS } from "./readings.ts";
import { type PowerChange, type PowerReading, valueIn } from "./record.ts";
import type { ProbeWire } from "./wire.ts";

// Switches the power once, and reads it until the change is over.

/** How long each state may last before the probe stops waiting. */
export const WAIT_MS = {
  /** For any sign of a change, after an OK. */
  sign: 60_000,
  /** For an answer. `startSeconds` allows no longer a silence. */
  silentStart: 150_000,
  silentStop: 45_000,
  /** For an end to ERR4, and to "busy" from a projector that reads as on. */
  failure: 15_000,
  unready: 90_000,
  whole: 600_000,
  /** In standby, to see that it stays; longer where its cooling cannot be seen. */
  standby: 3000,
  hiddenCooling: 10_000,
};
const STRAY_WAIT_MS = 300;
const RETRY_MS = 1000;

/** Whether the projector reports an error, as opposed to a warning. */
async function reportsError(wire: ProbeWire): Promise<boolean> {
  const errors = readErrors(valueIn(await wire.ask("%1ERST ?")) ?? "");
  return faultsIn(errors).some(({ level }) => level === "error");
}

/** Sends the command until it is taken or may have been. Returns the tick of that, or why not. */
async function send(
  wire: ProbeWire,
  line: string,
  forMs: number,
  strike?: Strike,
): Promise<number | "refused" | "unreachable"> {
  for (const giveUpAt = wire.clock.ticks() + forMs;; await wire.pause(RETRY_MS)) {
    await strike?.wait();
    const { reply, miss } = await wire.command(line);
    const isNotNow = reply?.error === "ERR3" || miss === "no-connection" || miss === "refusal";
    const isTaken = !isNotNow && !reply?.error;
    strike?.done(isTaken);
    if (isTaken) break;
    if (!isNotNow || wire.clock.ticks() >= giveUpAt) return reply ? "refused" : "unreachable";
  }
  const takenAt = wire.clock.ticks();
  // A stale status may follow the OK. It is to be heard, and must not pass for a reading.
  await wire.pause(wire.patienceMs(STRAY_WAIT_MS) / 2 + STRAY_WAIT_MS / 2);
  await wire.close();
  return takenAt;
}

async function readPowerSince(wire: ProbeWire, since: number): Promise<PowerReading> {
  const atMs = wire.clock.ticks() - since;
  const exchange = await wire.askOnce("%1POWR ?", wire.patienceMs(WATCHING_PATIENCE_MS));
  return { atMs, value: readingOf(exchange, readPower) };
}

/** For how long the readings have had the value of the last one. */
function lastedMs(readings: readonly PowerReading[]): number {
  const last = readings.at(-1)!;
  const first = readings[readings.findLastIndex(({ value }) => value !== last.value) + 1]!;
  return last.atMs - first.atMs;
}

function saw(readings: readonly PowerReading[], ...values: PowerReading["value"][]): boolean {
  return readings.some(({ value }) => values.includes(value));
}

/** How a start has ended; undefined while it goes on. */
function endOfStart(
  readings: readonly PowerReading[],
  signMs: number,
): PowerChange["ending"] | undefined {
  const { value, atMs } = readings.at(-1)!;
  const ms = lastedMs(readings);
  if (value === "on" || (value === "unready" && ms > WAIT_MS.unready)) return "done";
  if (value === "standby" && saw(readings, "warming", "unready", "cooling")) return "fell-back";
  if (value === "silence" && ms > WAIT_MS.silentStop && saw(readings, "cooling")) {
    return "fell-back";
  }
  if (value === "standby" && atMs > signMs) return "ignored";
  if (value === "failure" && ms > WAIT_MS.failure) return "unreadable";
  if (value === "silence" && ms > WAIT_MS.silentStart) return "silent";
  return atMs > WAIT_MS.whole ? "too-long" : undefined;
}

/** How a stop has ended; undefined while it goes on. */
function endOfStop(
  readings: readonly PowerReading[],
  silenceMs: number,
): PowerChange["ending"] | undefined {
  const { value, atMs } = readings.at(-1)!;
  const ms = lastedMs(readings);
  const stayMs = saw(readings, "cooling") ? WAIT_MS.standby : WAIT_MS.hiddenCooling;
  if (value === "standby" && ms >= stayMs) return "done";
  if ((value === "on" || value === "failure") && ms > WAIT_MS.sign) return "ignored";
  if (value === "silence" && ms > silenceMs) return "silent";
  return atMs > WAIT_MS.whole ? "too-long" : undefined;
}

/** How a projector is switched on. */
export interface StartOptions {
  strike: Strike;
  /** How long a refusal is waited out. */
  busyMs: number;
  /** How long it may take to show a sign. */
  signMs: number;
}

/** Switches on. In the middle of the start it also asks for a blank, which is the caller's to undo. */
export async function switchOn(wire: ProbeWire, options: StartOptions): Promise<PowerChange> {
  const readings: PowerReading[] = [];
  const since = await send(wire, "%1POWR 1", options.busyMs, options.strike);
  if (typeof since === "string") return { readings, ending: since };
  let blank: "unsent" | "taken" | "refused" = "unsent";
  for (;; await wire.pause(READ_EVERY_MS)) {
    const reading = await readPowerSince(wire, since);
    const mute = reading.value === "on" ? await wire.ask("%1AVMT ?") : undefined;
    if (mute?.reply?.error === "ERR3") reading.value = "unready";
    readings.push(reading);
    const ending = endOfStart(readings, options.signMs);
    if (ending === "done") {
      const ignoredCommand = blank === "taken" && !!valueIn(mute)?.endsWith("0");
      return { readings, ending, doneMs: reading.atMs - lastedMs(readings), ignoredCommand };
    }
    // A lamp may have failed while nothing could be read.
    if (ending) return { readings, ending: await reportsError(wire) ? "fell-back" : ending };
    if (blank === "unsent" && reading.value !== "silence") {
      blank = valueIn(await wire.command("%1AVMT 31")) ? "taken" : "refused";
    }
  }
}

/** Switches off. It waits out a refusal for `busyMs`, and a silence for `silenceMs`. */
export async function switchOff(
  wire: ProbeWire,
  busyMs: number,
  silenceMs: number,
): Promise<PowerChange> {
  const readings: PowerReading[] = [];
  const since = await send(wire, "%1POWR 0", busyMs);
  if (typeof since === "string") return { readings, ending: since };
  for (;; await wire.pause(READ_EVERY_MS)) {
    readings.push(await readPowerSince(wire, since));
    const ending = endOfStop(readings, silenceMs);
    if (ending) {
      const doneMs = readings.find(({ value }) => value === "standby")?.atMs;
      return { readings, ending, ...doneMs !== undefined && { doneMs } };
    }
  }
}
