import type { Command, HistoryEntry, ProjectorState } from "../fleet/mod.ts";
import type { HoursAnswer, HoursRequest } from "../fleet/services.ts";
import { intendScene } from "../fleet/targeting.ts";
import type { Inventory } from "../inventory/mod.ts";
import { InputError } from "../platform/errors.ts";
import type { StateFolder } from "../platform/state_file.ts";
import { dateAndTime } from "../text/phrases.ts";
import type { Actor } from "./automation.ts";
import { ClockWatch, type ClockWatchOptions } from "./clock_watch.ts";
import { AUTOMATIC } from "./command_origin.ts";
import { EditWarning } from "./edit_warning.ts";
import { HoursController, type HoursControllerOptions } from "./hours_controller.ts";
import { SceneRuns } from "./scene_runs.ts";
import { Schedule } from "./schedule.ts";
import { answerFor, specialHoursFor } from "./special_hours.ts";
import type { HubAssessment } from "./venue.ts";

/** What a hub's automation needs to give commands. */
export interface HubActorOptions
  extends HoursControllerOptions, Pick<ClockWatchOptions, "otherRecord" | "isSynchronised"> {
  /** The site's own folder, and the one in which all sites share `schedule.json`. */
  folder: StateFolder;
  scheduleFolder: StateFolder;
  /** What tells this site from others in that file. */
  scope: string;
  record(entries: HistoryEntry[]): void;
  onNext(next: { scene: string; at: number } | null): void;
  onClockTrouble(trouble: string | null): void;
  onEditWarning(warnings: string[]): void;
}

/** However often the hub's health is asked for, the disk is tried at most this often. */
const DISK_PROBE_EVERY_MS = 2000;

/** All that a hub does by itself: it keeps the hours and runs the schedule, while it trusts the clock. */
export class HubActor implements Actor {
  nextAt = Infinity;
  readonly #options: HubActorOptions;
  readonly #watch: ClockWatch;
  readonly #runs: SceneRuns;
  readonly #schedule: Schedule;
  readonly #hours: HoursController;
  readonly #editWarning = new EditWarning();

  constructor(inventory: Inventory, options: HubActorOptions) {
    const { clock, folder, fleetOf, onResult } = options;
    this.#options = options;
    this.#runs = new SceneRuns(folder, fleetOf, onResult);
    this.#schedule = new Schedule({
      clock,
      folder: options.scheduleFolder,
      scope: options.scope,
      run: (scene, at) => this.#runScheduled(scene, at),
      missed: (scene, at) => {
        const detail = `it was due at ${dateAndTime(at)}`;
        onResult({ scene, at, by: AUTOMATIC.schedule }, { outcome: "missed", detail });
      },
      onAhead: (at) => this.#watch.warnOfFutureRecord(at),
      onNext: options.onNext,
    });
    this.#watch = new ClockWatch({
      clock,
      folder,
      isSynchronised: options.isSynchronised,
      otherRecord: (limit) =>
        Math.max(options.otherRecord(limit) ?? 0, this.#schedule.lastRecord(limit)),
      onTrouble: options.onClockTrouble,
    });
    this.#hours = new HoursController(inventory, options);
    this.#runs.interruptAll();
    this.#schedule.configure(inventory.schedule);
  }

  get watchedUntil(): number {
    return this.#watch.lastAliveAt ?? -Infinity;
  }

  get watched(): Iterable<string> {
    return this.#hours.watched;
  }

  configure(inventory: Inventory): void {
    this.#schedule.configure(inventory.schedule);
    this.#hours.configure(inventory);
    this.#editWarning.noteEdit();
  }

  noteCommands(commands: readonly Command[]): void {
    this.#hours.noteCommands(commands);
  }

  trustsClock(): boolean {
    return this.#watch.look();
  }

  act(states: readonly ProjectorState[], now: number): HubAssessment[] {
    const hubAssessments = this.#hours.look(states, now);
    this.#options.onEditWarning(this.#editWarning.look(hubAssessments));
    this.#runs.refresh();
    // After the hours, so that a scene scheduled at a boundary overrules the boundary's scene.
    this.nextAt = this.#options.venue.isClockTrusted ? this.#schedule.look() : Infinity;
    return hubAssessments;
  }

  release(names: readonly string[]): void {
    this.#hours.release(names, this.#options.clock.now());
  }

  changeHours(request: HoursRequest, by: string): HoursAnswer[] {
    const { clock, venue: { timetable, isClockTrusted }, record } = this.#options;
    if (!isClockTrusted) {
      throw new InputError(`Cannot ${request.kind}: the hub's clock is wrong. Set it first.`);
    }
    const now = clock.now();
    return specialHoursFor(request, timetable.areas, by, now).map(({ area: before, special }) => {
      this.#hours.boundaries.setSpecialHours(before, special, now);
      const area = timetable.areas.find(({ entry }) => entry === before.entry)!;
      const answer = answerFor(area, special, now);
      const what = answer.name + (answer.until ? ` until ${dateAndTime(answer.until)}` : "");
      record([{
        at: now,
        projector: "",
        kind: request.kind,
        what,
        by,
        outcome: null,
        detail: null,
      }]);
      this.#hours.enterNow(area, before.period.isOpen, now);
      return answer;
    });
  }

  probeDisk(): void {
    this.#watch.save(DISK_PROBE_EVERY_MS);
  }

  stop(): void {
    this.#runs.interruptAll();
    this.#hours.save();
    this.#watch.save();
  }

  #runScheduled(scene: string, at: number): void {
    const { clock, venue, find, fleetOf, onError } = this.#options;
    const run = { scene, at, by: AUTOMATIC.schedule };
    const isHeld = (name: string): boolean =>
      venue.assess(find(name)!, clock.now()).should.rule === "hold";
    this.#runs.start(run, () => intendScene(fleetOf(run.by).snapshot(), scene).plan, isHeld)
      .catch(onError);
  }
}
