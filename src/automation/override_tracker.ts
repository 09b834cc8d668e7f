import { type Command, hasEnded, type ProjectorState } from "../fleet/mod.ts";
import { isLit } from "../pjlink/mod.ts";
import { settingsSetBy, SHOWS_WITHIN_MS } from "../projector/commands/goals.ts";
import { isByHoursOrIdleOff } from "./command_origin.ts";
import type { Interventions, InterventionSet, Override, Stamp } from "./interventions.ts";
import { mayHaveWorked } from "./may_have_worked.ts";
import type { Timetable } from "./timetable.ts";

/** The power commands against the hours that have not ended, and what stands if none of them works. */
interface Undecided {
  overrides: Map<number, Override>;
  otherwise: Override | undefined;
}

/** Turns what people and the schedule do to projectors that are under hours into interventions. */
export class OverrideTracker {
  readonly #interventions: Interventions;
  readonly #timetable: Timetable;
  readonly #undecided = new Map<string, Undecided>();

  constructor(interventions: Interventions, timetable: Timetable) {
    this.#interventions = interventions;
    this.#timetable = timetable;
  }

  /** Takes in commands as they are given, and as they end. */
  noteCommands(commands: readonly Command[]): void {
    const changes = new Map<string, InterventionSet>();
    for (const command of commands) {
      const { projector: name, action, at } = command;
      if (isByHoursOrIdleOff(command) || !this.#timetable.areaOf(name)) continue;
      const { power, input } = settingsSetBy(action);
      if (power !== undefined) {
        changes.set(name, { ...changes.get(name), override: this.#overrideAfter(command, power) });
      } else if (input !== undefined && mayHaveWorked(command)) {
        changes.set(name, { ...changes.get(name), chosen: { ...this.#stamp(name, at), input } });
      }
    }
    this.#interventions.change(changes.keys(), (old, name) => ({ ...old, ...changes.get(name) }));
  }

  /** Takes in changes of power that no command explains: whether each is lit now, by name. */
  noteSwitched(changes: ReadonlyMap<string, boolean>, now: number): void {
    this.#interventions.change(changes.keys(), (old, name) => {
      const power = changes.get(name)!;
      if (power === this.#timetable.wantsOn(name)) return { ...old, override: undefined };
      // A run without the hub may have given the command. Its override names the user, so it stays.
      if (old.override?.power === power && now < old.override.until) return old;
      return { ...old, override: { ...this.#stamp(name, now), by: null, power } };
    });
  }

  /** Takes in changes of input that no command explains: each one's code, by name. */
  noteInputs(changes: ReadonlyMap<string, string>, now: number): void {
    this.#interventions.change(changes.keys(), (old, name) => (
      { ...old, chosen: { ...this.#stamp(name, now), input: changes.get(name)! } }
    ));
  }

  /** Ends the overrides of those whose power is seen to be as their hours want it again. */
  endWhereAsWanted(states: readonly ProjectorState[]): void {
    const isAsWanted = ({ name, link, quiet, power, seenAt, queue }: ProjectorState): boolean => {
      const { override } = this.#interventions.of(name);
      const isPowerKnown = link === "online" && !quiet && power;
      if (!override || !isPowerKnown || queue.length > 0) return false;
      // A projector takes a while to show a change of power.
      const hasHadTime = Math.abs(seenAt! - override.at) >= SHOWS_WITHIN_MS.power;
      return hasHadTime && isLit(power) === this.#timetable.wantsOn(name);
    };
    this.endOverrides(states.filter(isAsWanted).map(({ name }) => name));
  }

  /** Ends the overrides of projectors. */
  endOverrides(names: readonly string[]): void {
    for (const name of names) this.#undecided.delete(name);
    this.#interventions.change(names, (old) => ({ ...old, override: undefined }));
  }

  /**
   * The override that stands after news of a power command. One against the hours counts from when
   * it is given, since a crash may come before its outcome. It is taken back if it does not work.
   */
  #overrideAfter(command: Command, power: boolean): Override | undefined {
    const { id, projector: name, by, at } = command;
    const undecided = this.#undecided.get(name) ??
      { overrides: new Map<number, Override>(), otherwise: this.#interventions.of(name).override };
    const isAgainst = power !== this.#timetable.wantsOn(name);
    const override = isAgainst ? { ...this.#stamp(name, at), by, power } : undefined;
    if (hasEnded(command)) {
      undecided.overrides.delete(id);
      // A command that agrees with the hours is no override, and so ends the one that stood.
      if (mayHaveWorked(command)) undecided.otherwise = override;
    } else if (override) undecided.overrides.set(id, override);
    if (undecided.overrides.size > 0) this.#undecided.set(name, undecided);
    else this.#undecided.delete(name);
    return [...undecided.overrides.values()].at(-1) ?? undecided.otherwise;
  }

  #stamp(name: string, at: number): Stamp {
    const { since, until } = this.#timetable.areaOf(name)!.period;
    if (at < since) return { at, until: since };
    // A period may have no end, and JSON cannot store Infinity.
    return { at, until: Math.min(Number.MAX_SAFE_INTEGER, until) };
  }
}
