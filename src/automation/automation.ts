import type { Fleet, FleetChange, HistoryEntry, ProjectorState } from "../fleet/mod.ts";
import { LONGEST_MARK_MS, type MarkRequest } from "../fleet/services.ts";
import { intendScene } from "../fleet/targeting.ts";
import type { Inventory } from "../inventory/mod.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import type { StateFolder } from "../platform/state_file.ts";
import type { Annotations, Mark } from "../projector/state.ts";
import { dateAndTime } from "../text/phrases.ts";
import { ClockWatch, type ClockWatchOptions } from "./clock_watch.ts";
import { Expectations } from "./expectations.ts";
import { HoursKeeper } from "./hours_keeper.ts";
import { IdleOff } from "./idle_off.ts";
import { Marks } from "./marks.ts";
import { AUTOMATIC, isAutomatic, People } from "./people.ts";
import { type Run, type RunResult, SceneRuns } from "./scene_runs.ts";
import { Schedule } from "./schedule.ts";
import { Timetable } from "./timetable.ts";

/** What automation needs of its site. */
export interface AutomationOptions {
  clock: Clock;
  folder: StateFolder;
  /** The fleet, with commands given in a user's name. */
  fleetOf(user: string): Fleet;
  annotate(name: string, changes: Annotations): void;
  record(entries: HistoryEntry[]): void;
}

/** What it needs besides, to give commands. Only a hub does. */
export interface ActingOptions extends Pick<ClockWatchOptions, "otherRecord" | "isSynchronised"> {
  schedulePath: string;
  onResult(run: Run, result: RunResult): void;
  onNext(next: { scene: string; at: number } | null): void;
  onTrouble(topic: string, trouble: string | null): void;
}

interface Acting {
  watch: ClockWatch;
  runs: SceneRuns;
  schedule: Schedule;
  keeper: HoursKeeper;
  idleOff: IdleOff;
}

/** The wall clock may be set at any time, so it is looked at this often. */
const LOOK_EVERY_MS = 1000;
const LONGEST_NOTE = 500;

/**
 * Knows how a venue should be. Everywhere it shows holds and compares projectors with their hours.
 * At a hub it also `act`s: it keeps the hours, runs the schedule and switches idle projectors off.
 */
export class Automation {
  readonly #options: AutomationOptions;
  readonly #fleet: Fleet;
  readonly #marks: Marks;
  readonly #timetable = new Timetable();
  readonly #people: People;
  readonly #expectations: Expectations;
  readonly #alarm: Alarm;
  #inventory: Inventory;
  #lookEveryMs = Infinity;
  #acting: Acting | undefined;
  #unsubscribe: Cancel | undefined;
  /** Whether any projector bears an annotation. */
  #hasShown = false;

  constructor(inventory: Inventory, options: AutomationOptions) {
    this.#options = options;
    this.#inventory = inventory;
    this.#fleet = options.fleetOf(AUTOMATIC.hours);
    this.#marks = new Marks(options.folder);
    this.#people = new People(options.clock, this.#marks, this.#timetable);
    this.#expectations = new Expectations(this.#timetable, this.#marks, this.#people);
    this.#alarm = new Alarm(options.clock, () => this.look());
    this.#listen();
  }

  /** Goes on looking from now on. */
  watch(everyMs = LOOK_EVERY_MS): void {
    this.#lookEveryMs = everyMs;
    this.look();
  }

  /** Gives commands from now on. */
  act(options: ActingOptions): void {
    const { clock, folder, fleetOf } = this.#options;
    const [marks, people, timetable] = [this.#marks, this.#people, this.#timetable];
    const runs = new SceneRuns(folder, fleetOf, options.onResult);
    const schedule: Schedule = new Schedule({
      clock,
      path: options.schedulePath,
      scope: this.#fleet.snapshot().info.inventoryPath ?? "",
      run: (scene, at) =>
        runs.start(
          { scene, at, by: AUTOMATIC.schedule },
          () => intendScene(this.#fleet.snapshot(), scene).plan,
          (name) => marks.isHeld(name, clock.now()),
        ),
      missed: (scene, at) =>
        runs.report({ scene, at, by: AUTOMATIC.schedule }, {
          outcome: "missed",
          detail: `it was due at ${dateAndTime(at)}`,
        }),
      onAhead: (at) => watch.disbelieve(at),
      onNext: options.onNext,
      onTrouble: (trouble) => options.onTrouble("schedule", trouble),
    });
    const watch: ClockWatch = new ClockWatch({
      clock,
      folder,
      isSynchronised: options.isSynchronised,
      otherRecord: (limit) => Math.max(options.otherRecord(limit) ?? 0, schedule.lastRecord(limit)),
      onTrouble: (trouble) => options.onTrouble("clock", trouble),
    });
    const keeper = new HoursKeeper({
      fleet: this.#fleet,
      clock,
      folder,
      timetable,
      marks,
      people,
      runs,
    });
    this.#acting = {
      watch,
      runs,
      schedule,
      keeper,
      idleOff: new IdleOff(fleetOf(AUTOMATIC.idleOff), clock),
    };
    this.#expectations.watchedUntil = watch.lastAliveAt ?? -Infinity;
    runs.interruptAll();
    this.#configure();
  }

  /** Takes a new inventory, which the fleet has already. That alone sends nothing. */
  reconfigure(inventory: Inventory): void {
    const now = this.#options.clock.now();
    const before = JSON.stringify([this.#inventory.hours, this.#inventory.scenes]);
    if (JSON.stringify([inventory.hours, inventory.scenes]) !== before) {
      this.#expectations.restart(now);
    }
    this.#inventory = inventory;
    this.#timetable.update(this.#fleet.snapshot(), now);
    if (this.#acting?.watch.look()) this.#acting.keeper.adopt();
    this.#configure();
    this.look();
  }

  /** Holds, silences or releases projectors. */
  mark(request: MarkRequest, by: string): void {
    const { clock, record } = this.#options;
    const at = clock.now();
    const wanted = new Set(request.projectors);
    const states = this.#fleet.snapshot().projectors.filter(({ name }) => wanted.has(name));
    if (states.length < wanted.size) {
      throw new InputError("One of them is no longer in the inventory");
    }
    const { kind } = request;
    const mark = kind === "release" ? undefined : markOf(request, by, at);
    const isStored = this.#marks.change(states, (old) => mark ? { ...old, [kind]: mark } : {});
    const what = mark ? `until ${dateAndTime(mark.until)}` : "to automatic control";
    record(states.map(({ name: projector }) => (
      { at, projector, kind, what, by, outcome: null, detail: mark?.note ?? null }
    )));
    if (kind === "release") this.#acting?.keeper.suspect(wanted);
    const underWay = states.flatMap(({ queue }) => queue.filter(isAutomatic));
    if (kind === "hold" && underWay.length > 0) {
      this.#options.fleetOf(by).cancel(underWay.map(({ id }) => id));
      this.#acting?.keeper.suspect(underWay.map(({ projector }) => projector));
    }
    this.look();
    if (!isStored && this.#lookEveryMs === Infinity) {
      throw new InputError(`Cannot store the ${kind}`);
    }
  }

  /** Shows that the disk can be written to, because someone is about to judge the hub's health. */
  probeDisk(): void {
    this.#acting?.watch.save(2000);
  }

  /** Brings everything up to date, and does what is due. */
  look(): void {
    const now = this.#options.clock.now();
    const acting = this.#acting;
    const isTrusted = acting?.watch.look() ?? true;
    const isInUse = this.#inventory.hours || !this.#marks.isEmpty || this.#hasShown ||
      acting?.idleOff.minutes.size;
    const snapshot = isInUse ? this.#fleet.snapshot() : undefined;
    this.#marks.refresh(this.#inventory.projectors);
    if (snapshot) {
      this.#timetable.update(snapshot, now);
      const underHours = snapshot.projectors.filter(({ name }) => this.#timetable.areaOf(name));
      const returned = this.#people.observe(underHours);
      acting?.keeper.suspect(returned);
      if (acting && isTrusted) {
        this.#people.redate(underHours);
        acting.keeper.look(underHours);
      }
      this.#hasShown = false;
      for (const state of snapshot.projectors) this.#show(state, now, isTrusted);
    }
    const nextRunAt = isTrusted ? acting?.schedule.look() ?? Infinity : Infinity;
    const nextAt = Math.min(nextRunAt, ...this.#timetable.areas.map(({ period }) => period.until));
    if (this.#lookEveryMs < Infinity) this.#alarm.in(Math.min(this.#lookEveryMs, nextAt - now));
  }

  /** Stops giving commands, and reports what that cuts short. */
  stop(): void {
    this.#lookEveryMs = Infinity;
    this.#alarm.clear();
    this.#unsubscribe?.();
    this.#acting?.runs.interruptAll();
    this.#acting?.watch.save();
    this.#acting = undefined;
  }

  #configure(): void {
    const { schedule, projectors } = this.#inventory;
    if (this.#acting) {
      this.#acting.schedule.configure(schedule);
      this.#acting.idleOff.minutes = new Map(
        projectors.flatMap(({ name, idleOffMinutes }) =>
          idleOffMinutes ? [[name, idleOffMinutes]] : []
        ),
      );
    }
    this.#listen();
  }

  /** Follows the fleet only where that is of use, since following has its cost. */
  #listen(): void {
    if (this.#unsubscribe || !(this.#inventory.hours || this.#acting?.idleOff.minutes.size)) return;
    this.#timetable.update(this.#fleet.snapshot(), this.#options.clock.now());
    this.#unsubscribe = this.#fleet.subscribe((change) => this.#hear(change));
  }

  #hear({ commands, patches }: FleetChange): void {
    if (commands) {
      this.#people.noteCommands(commands, this.#inventory.projectors);
      this.#acting?.idleOff.noteCommands(commands);
    }
    const matters = commands ||
      patches?.some((patch) => "power" in patch || "link" in patch || "quiet" in patch);
    if (matters && this.#lookEveryMs < Infinity) this.#alarm.in(commands ? 0 : 100);
  }

  #show(state: ProjectorState, now: number, isTrusted: boolean): void {
    const { name } = state;
    const marks = this.#marks.of(name);
    const [hold = null, silence = null] = [marks.hold, marks.silence]
      .map((mark) => mark && now < mark.until ? mark : null);
    const area = this.#timetable.areaOf(name);
    const isSpared = !!hold || (!!area && (area.period.isOpen || !isTrusted));
    const expected = isTrusted ? this.#expectations.look(state, now) : null;
    const idleOffAt = this.#acting?.idleOff.look(state, isSpared) ?? null;
    if (
      !(expected ?? hold ?? silence ?? idleOffAt ?? state.expected ?? state.hold ?? state.silence ??
        state.idleOffAt)
    ) {
      return;
    }
    this.#hasShown = true;
    const shown = JSON.stringify([state.expected, state.hold, state.silence, state.idleOffAt]);
    if (JSON.stringify([expected, hold, silence, idleOffAt]) === shown) return;
    this.#options.annotate(name, { expected, hold, silence, idleOffAt });
  }
}

function markOf(
  { forMs, note }: Exclude<MarkRequest, { kind: "release" }>,
  by: string,
  at: number,
): Mark {
  if (!(forMs > 0 && forMs <= LONGEST_MARK_MS)) {
    throw new InputError("It must last between a second and a year");
  }
  if (note && note.length > LONGEST_NOTE) {
    throw new InputError(`A note has ${LONGEST_NOTE} characters at most`);
  }
  return { until: at + forMs, by, note };
}
