import { classOfInput, parseInputCode, readInput, readInputs } from "../pjlink/mod.ts";
import { READ_EVERY_MS, readingOf, WATCHING_PATIENCE_MS } from "./readings.ts";
import { type InputChange, type Setting, valueIn } from "./record.ts";
import type { ProbeWire } from "./wire.ts";

// Switches the input, the mute and the freeze of a projector that is lit.

/** How long a change may take to show. Silence is borne for longer. */
const SHOWS_MS = { input: 6000, setting: 3000, silence: 20_000 };
const RETRY_MS = 1000;

/** The class in which a projector is asked for its input. */
export type InputClass = 1 | 2;

/** The input that the projector is on; undefined if it does not say. */
export async function readCurrentInput(
  wire: ProbeWire,
  version: InputClass,
): Promise<string | undefined> {
  return readInput(valueIn(await wire.ask(`%${version}INPT ?`)) ?? "");
}

/** A listed input to try. Undefined if there is none, or if the way back is not listed. */
export async function chooseInput(
  wire: ProbeWire,
  version: InputClass,
  current: string,
): Promise<string | undefined> {
  const listed = readInputs(valueIn(await wire.ask(`%${version}INST ?`)) ?? "") ?? [];
  // A code that is not listed may act as a button, so not even the present one is sent.
  if (!listed.includes(current)) return undefined;
  const others = listed.filter((code) => code !== current && parseInputCode(code)).sort();
  // The last socket is the likeliest to have nothing in it, which is when projectors get odd.
  return others.findLast((code) => code[0]! <= "3") ?? others[0];
}

async function watchInput(
  wire: ProbeWire,
  version: InputClass,
  code: string,
): Promise<InputChange["readings"]> {
  const since = wire.clock.ticks();
  const readings: InputChange["readings"] = [];
  const compare = (text: string): "new" | "old" => readInput(text) === code ? "new" : "old";
  for (;; await wire.pause(READ_EVERY_MS)) {
    const atMs = wire.clock.ticks() - since;
    const exchange = await wire.askOnce(`%${version}INPT ?`, wire.patienceMs(WATCHING_PATIENCE_MS));
    const value = readingOf(exchange, compare);
    readings.push({ atMs, value });
    if (value === "new" || atMs > SHOWS_MS[value === "silence" ? "silence" : "input"]) {
      return readings;
    }
  }
}

/** Selects an input, and sends it up to `mostSends` times while that has no effect. */
export async function switchInput(
  wire: ProbeWire,
  version: InputClass,
  code: string,
  mostSends: number,
): Promise<InputChange> {
  const change: InputChange = { code, readings: [], sends: 0, ending: "refused", resentAfterMs: 0 };
  const startedAt = wire.clock.ticks();
  while (change.sends === 0 || wire.clock.ticks() - startedAt < mostSends * SHOWS_MS.input) {
    const sentAt = wire.clock.ticks();
    const { reply, miss } = await wire.command(`%${classOfInput(code)}INPT ${code}`);
    if (reply?.error || miss === "no-connection") {
      const mayPass = reply?.error === "ERR3" || reply?.error === "ERR4" || !reply;
      if (!mayPass || sentAt - startedAt > mostSends * SHOWS_MS.input) break;
      await wire.pause(RETRY_MS);
      continue;
    }
    change.sends++;
    change.resentAfterMs = sentAt - startedAt;
    change.readings = await watchInput(wire, version, code);
    const { value } = change.readings.at(-1)!;
    if (value === "new") return { ...change, ending: "done" };
    if (value === "busy") return { ...change, ending: "hidden" };
    change.ending = "ignored";
  }
  return change;
}

/** Sends a command for the mute or the freeze, and reads back until the answer `isAsWanted`. */
export async function changeSetting(
  wire: ProbeWire,
  line: string,
  isAsWanted: (answer: string) => boolean,
): Promise<Setting> {
  const query = `${line.split(" ")[0]} ?`;
  const before = valueIn(await wire.ask(query));
  const { reply } = await wire.command(line);
  for (const since = wire.clock.ticks();; await wire.pause(READ_EVERY_MS)) {
    const after = valueIn(await wire.ask(query));
    const ms = wire.clock.ticks() - since;
    const isOver = reply?.error || isAsWanted(after ?? "") || ms > SHOWS_MS.setting;
    if (isOver) return { line, before, reply, after, ms };
  }
}
