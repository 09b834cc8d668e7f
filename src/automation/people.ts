import type { Command, ProjectorState } from "../fleet/mod.ts";
import { isLit } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { onlyAsks } from "../projector/commands/actions.ts";
import { CLOCK_TOLERANCE_MS } from "./clock_watch.ts";
import type { Identity, Marks, MarkSet } from "./marks.ts";
import type { Timetable } from "./timetable.ts";

/** The names under which the hub itself gives commands. */
export const AUTOMATIC = { hours: "hours", idleOff: "idle-off", schedule: "schedule" } as const;

/** Whether a command is the hub's own. */
export function isAutomatic({ by }: Pick<Command, "by">): boolean {
  return Object.values<string>(AUTOMATIC).includes(by);
}

interface Contact {
  wasLit: boolean | undefined;
  /** The tick since which it has not answered, and whether it has been called offline. */
  lost: { at: number; wasDown: boolean } | undefined;
  /** The last power command, whose effect is nobody's remote control. */
  commanded: { on: boolean; at: number } | undefined;
}

/** A failed try or two is no loss of contact: a wall panel may have held the connection. */
const LOSS_MS = 3000;
/** No projector starts up so fast. One that is cooling after less has been switched off. */
const BRIEF_LOSS_MS = 30_000;
const COMMAND_SHOWS_MS = 40_000;

/** Notes what people do to projectors that are under hours, so that the hours leave those alone. */
export class People {
  readonly #clock: Clock;
  readonly #marks: Marks;
  readonly #timetable: Timetable;
  readonly #contacts = new Map<string, Contact>();

  constructor(clock: Clock, marks: Marks, timetable: Timetable) {
    this.#clock = clock;
    this.#marks = marks;
    this.#timetable = timetable;
  }

  /** What someone has done to a projector since the last boundary. */
  overrideOf(name: string): MarkSet["override"] {
    const { override } = this.#marks.of(name);
    const period = this.#timetable.areaOf(name)?.period;
    // A reload may move the boundaries, and that ends no override.
    const stands = override && period &&
      (override.at >= period.since || this.#clock.now() < override.until);
    return stands ? override : undefined;
  }

  /** Takes in commands as they are given, and as they end. */
  noteCommands(commands: readonly Command[], all: readonly Identity[]): void {
    const overrides = new Map<string, { by: string; power: boolean | undefined }>();
    for (const { projector, action, by, state } of commands) {
      if (!this.#timetable.areaOf(projector) || onlyAsks(action)) continue;
      const power = action.kind === "power" ? action.on : undefined;
      if (power !== undefined && state !== "cancelled") {
        this.#contactWith(projector).commanded = { on: power, at: this.#clock.ticks() };
      }
      // A scheduled scene is a person's plan, but only where it goes against the hours.
      const isContrary = power !== undefined && power !== this.#timetable.wantsOn(projector);
      const isPerson = by === AUTOMATIC.schedule ? isContrary : !isAutomatic({ by });
      if (state !== "queued" || !isPerson) continue;
      overrides.set(projector, { by, power: power ?? overrides.get(projector)?.power });
    }
    if (overrides.size === 0) return;
    this.#override(all.filter(({ name }) => overrides.has(name)), (name) => overrides.get(name)!);
  }

  /** Looks for changes by a remote control. Returns those who are back from a loss of contact. */
  observe(states: readonly ProjectorState[]): string[] {
    const ticks = this.#clock.ticks();
    const returned: string[] = [];
    const touched: ProjectorState[] = [];
    for (const state of states) {
      const { name, link, quiet, power, queue } = state;
      if (link === "connecting" || link === "disabled") continue;
      const contact = this.#contactWith(name);
      if (link !== "online" || quiet) {
        contact.lost = { at: contact.lost?.at ?? ticks, wasDown: link !== "online" };
        continue;
      }
      if (!power) continue;
      const { wasLit, lost, commanded } = contact;
      const lostMs = lost ? ticks - lost.at : 0;
      const wasSwitchedOff = wasLit && power === "cooling" && lostMs < BRIEF_LOSS_MS;
      const isBack = (lost?.wasDown || lostMs >= LOSS_MS) && !wasSwitchedOff;
      const isOurs = queue.some(({ action }) =>
        action.kind === "power" && action.on === isLit(power)
      ) ||
        (commanded?.on === isLit(power) && ticks - commanded.at < COMMAND_SHOWS_MS);
      if (isBack) returned.push(name);
      else if (wasLit === !isLit(power) && !isOurs) touched.push(state);
      contact.wasLit = isLit(power);
      contact.lost = undefined;
    }
    if (touched.length > 0) this.#override(touched, () => ({ by: null, power: undefined }));
    return returned;
  }

  /** Dates from now what was noted by a clock that was ahead, so that the next boundary ends it. */
  redate(states: readonly ProjectorState[]): void {
    const now = this.#clock.now();
    const ahead = states.filter(({ name }) =>
      (this.#marks.of(name).override?.at ?? 0) > now + CLOCK_TOLERANCE_MS
    );
    if (ahead.length === 0) return;
    this.#marks.change(
      ahead,
      (marks) => ({ ...marks, override: { ...marks.override!, at: now, until: now } }),
    );
  }

  #contactWith(name: string): Contact {
    let contact = this.#contacts.get(name);
    if (!contact) {
      this.#contacts.set(
        name,
        contact = { wasLit: undefined, lost: undefined, commanded: undefined },
      );
    }
    return contact;
  }

  #override(
    states: readonly Identity[],
    what: (name: string) => { by: string | null; power: boolean | undefined },
  ): void {
    this.#marks.change(states, (marks, name) => {
      const old = this.overrideOf(name);
      const { by, power } = what(name);
      // A blank changes nothing about who switched it off, and is no reason to write to the disk.
      if (old && by !== null && (power ?? old.power) === old.power) return marks;
      const until = Math.min(Number.MAX_SAFE_INTEGER, this.#timetable.areaOf(name)!.period.until);
      return { ...marks, override: { at: this.#clock.now(), until, by, power } };
    });
  }
}
