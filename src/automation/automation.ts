import type { Command, FleetChange, LocalFleet, ProjectorState } from "../fleet/mod.ts";
import type { HoursAnswer, HoursRequest } from "../fleet/services.ts";
import type { Inventory } from "../inventory/mod.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import type { StateFolder } from "../platform/state_file.ts";
import type { Annotations, Pause } from "../projector/state.ts";
import { AUTOMATIC } from "./command_origin.ts";
import { Expectations } from "./expectations.ts";
import { openHoursFile, specialHoursIn } from "./hours_file.ts";
import type { Interventions } from "./interventions.ts";
import { type Assessment, type HubAssessment, Venue } from "./venue.ts";

/** What automation needs of its site. */
export interface AutomationOptions {
  clock: Clock;
  folder: StateFolder;
  interventions: Interventions;
  fleet: Pick<LocalFleet, "find" | "catchUp" | "snapshot" | "annotate" | "setInfo">;
  subscribe(listener: (change: FleetChange) => void): Cancel;
  /** How often it looks by itself. Undefined for a run that looks only when it is told to. */
  lookEveryMs: number | undefined;
}

/** The half of automation that gives commands. Only a hub has one. */
export interface Actor {
  /** Until when an earlier run is taken to have watched the venue. */
  readonly watchedUntil: number;
  /** The projectors that it must look at although they may be under no hours. */
  readonly watched: Iterable<string>;
  /** The wall time of the next scheduled run; infinitely far off if there is none. */
  readonly nextAt: number;
  configure(inventory: Inventory): void;
  noteCommands(commands: readonly Command[]): void;
  trustsClock(): boolean;
  /** Does what is due, and returns how each of these projectors stands. */
  act(states: readonly ProjectorState[], now: number): HubAssessment[];
  /** Switches on the released projectors that should be on. */
  release(names: readonly string[]): void;
  /** Does `open` or `close`, for all the entries that it names or for none. */
  changeHours(request: HoursRequest, by: string): HoursAnswer[];
  /** Tries a write, so that a health check that follows sees whether the disk works. */
  probeDisk(): void;
  stop(): void;
}

/** The annotations that automation sets. A probe sets its own. */
type OwnAnnotations = Required<Omit<Annotations, "probe">>;

const NOTHING: OwnAnnotations = {
  expected: null,
  hold: null,
  silence: null,
  idleOffAt: null,
  idleOffWhy: null,
  mayBeOffline: false,
};
/** Changes of state come in bursts, and one look serves them all. */
const GATHER_MS = 100;

/** Compares projectors with their hours and annotates them. At a hub, its actor also acts. */
export class Automation {
  readonly venue: Venue;
  readonly actor: Actor | undefined;
  /** The tick of the last look that came to its end. */
  lookedAt = -Infinity;
  readonly #options: AutomationOptions;
  readonly #expectations: Expectations;
  readonly #alarm: Alarm;
  #inventory: Inventory;
  #unsubscribe: Cancel | undefined;
  /** The projectors that have an annotation, which may have to be taken off again. */
  readonly #annotated = new Set<string>();

  constructor(
    inventory: Inventory,
    options: AutomationOptions,
    actorOf?: (venue: Venue, wake: () => void) => Actor,
  ) {
    this.#options = options;
    this.#inventory = inventory;
    this.#alarm = new Alarm(options.clock, () => this.look());
    this.venue = new Venue(options.interventions, openHoursFile(options.folder));
    this.actor = actorOf?.(this.venue, () => this.#lookIn(0));
    this.#expectations = new Expectations(this.actor?.watchedUntil ?? -Infinity);
    this.#plan();
  }

  /** Takes a new inventory, which the fleet has already. That alone sends nothing. */
  reconfigure(inventory: Inventory): void {
    const { timetable } = this.venue;
    const goalsTextOf = (name: string): string => JSON.stringify(timetable.goalsOf(name));
    const before = new Map([...timetable.members].map((name) => [name, goalsTextOf(name)]));
    this.#inventory = inventory;
    // A projector keeps its annotations when it gets another name.
    for (const { name } of inventory.projectors) this.#annotated.add(name);
    this.#plan();
    this.actor?.configure(inventory);
    const changed = [...timetable.members].filter((name) => before.get(name) !== goalsTextOf(name));
    this.#expectations.restart(changed, this.#options.clock.now());
    this.look();
  }

  /** Brings everything up to date, and has the actor do what is due. */
  look(): void {
    const { clock, fleet, lookEveryMs } = this.#options;
    const { venue, actor } = this;
    fleet.catchUp();
    const now = clock.now();
    venue.isClockTrusted = actor?.trustsClock() ?? true;
    venue.interventions.refresh();
    venue.file.refresh();
    venue.timetable.update(now);
    const names = new Set([
      ...venue.timetable.members,
      ...venue.interventions.names,
      ...actor?.watched ?? [],
      ...this.#annotated,
    ]);
    const states = [...names].flatMap((name) => fleet.find(name) ?? []);
    const assessments = actor?.act(states, now) ??
      states.map((state) => venue.assess(state, now));
    this.#annotated.clear();
    for (const assessment of assessments) this.#annotate(assessment);
    fleet.setInfo({ specialHours: specialHoursIn(venue.file, this.#inventory.hours ?? []) });
    this.lookedAt = clock.ticks();
    const boundaries = venue.timetable.areas.map(({ period }) => period.until);
    const nextAt = Math.min(actor?.nextAt ?? Infinity, ...boundaries);
    this.#lookIn(Math.min(lookEveryMs ?? Infinity, nextAt - now));
  }

  /** Looks at once after a reading, so that the reader gets the verdict on the new values. */
  noteReading(by: string): void {
    this.actor?.probeDisk();
    // The hours read many projectors one by one, and ask for one look after them.
    if (by !== AUTOMATIC.hours) this.look();
  }

  /** Takes in that projectors have been released. */
  release(names: readonly string[]): void {
    this.venue.overrides.endOverrides(names);
    this.actor?.release(names);
  }

  /** Stops looking, and has the actor stop. */
  stop(): void {
    this.#alarm.clear();
    this.#unsubscribe?.();
    this.actor?.stop();
  }

  #lookIn(ms: number): void {
    if (this.#options.lookEveryMs !== undefined) this.#alarm.in(ms);
  }

  #plan(): void {
    const { clock, fleet, interventions, subscribe } = this.#options;
    const { hours, projectors } = this.#inventory;
    interventions.refresh(projectors);
    const hasIdleOff = this.actor && projectors.some(({ idleOffMinutes }) => idleOffMinutes);
    const isSubscribed = this.#unsubscribe !== undefined;
    // A snapshot and a subscription cost time, so an inventory that needs neither skips them.
    if (!hours && !hasIdleOff && !isSubscribed) return;
    this.venue.plan(fleet.snapshot(), clock.now());
    this.#unsubscribe ??= subscribe((change) => this.#takeChange(change));
  }

  #takeChange({ commands, patches = [] }: FleetChange): void {
    if (commands) {
      this.venue.timetable.update(this.#options.clock.now());
      this.venue.overrides.noteCommands(commands);
      this.actor?.noteCommands(commands);
    }
    const isNews = patches.some((patch) => "power" in patch || "link" in patch || "quiet" in patch);
    if (commands || isNews) this.#lookIn(GATHER_MS);
  }

  #annotate(assessment: Assessment & Partial<HubAssessment>): void {
    const { state, facts: { now, countdown, hours } } = assessment;
    const interventions = this.venue.interventions.of(state.name);
    const inForce = (pause: Pause | undefined): Pause | null =>
      pause && now < pause.until ? pause : null;
    const annotations: OwnAnnotations = {
      ...NOTHING,
      expected: this.#expectations.look(assessment),
      hold: inForce(interventions.hold),
      silence: inForce(interventions.silence),
      mayBeOffline: !!hours?.entry.mainsOffWhenClosed && !hours.period.isOpen,
    };
    if (countdown && now < countdown.endsAt) {
      // Ticks and the wall clock drift apart a little. That alone should not change the annotation.
      const isAsShown = Math.abs(countdown.endsAt - (state.idleOffAt ?? 0)) < 1000;
      annotations.idleOffAt = isAsShown ? state.idleOffAt! : countdown.endsAt;
      annotations.idleOffWhy = countdown.kind === "idle" ? "for want of a signal" : "after hours";
    }
    const keys = Object.keys(NOTHING) as (keyof OwnAnnotations)[];
    const textOf = (of: Annotations): string => JSON.stringify(keys.map((key) => of[key] || null));
    if (keys.some((key) => annotations[key])) this.#annotated.add(state.name);
    if (textOf(annotations) !== textOf(state)) {
      this.#options.fleet.annotate(state.name, annotations);
    }
  }
}
