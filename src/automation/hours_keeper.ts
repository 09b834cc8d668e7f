import * as v from "valibot";
import { faultsIn, type Fleet, type ProjectorState, submissionOf } from "../fleet/mod.ts";
import { isLit } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { StateFile, type StateFolder } from "../platform/state_file.ts";
import { dateAndTime } from "../text/phrases.ts";
import type { Marks } from "./marks.ts";
import { AUTOMATIC, type People } from "./people.ts";
import type { Run, SceneRuns } from "./scene_runs.ts";
import type { Area, Timetable } from "./timetable.ts";

/** The last period of an entry that was dealt with, and the recoveries tried in it, by projector. */
const KEPT = v.object({
  name: v.string(),
  since: v.number(),
  isOpen: v.boolean(),
  tries: v.array(v.tuple([v.string(), v.number()])),
});
type Kept = v.InferOutput<typeof KEPT>;

/** What a keeper of hours works with. */
export interface KeeperOptions {
  /** The fleet, with commands given in the name of the hours. */
  fleet: Fleet;
  clock: Clock;
  folder: StateFolder;
  timetable: Timetable;
  marks: Marks;
  people: People;
  runs: SceneRuns;
}

/** An opening that is later than this touches nothing that is lit. A closing is then not run. */
const LATE_MS = { opening: 60_000, closing: 5 * 60_000 };
const MOST_TRIES = 3;

function keptOf({ entry: { name }, period: { since, isOpen } }: Area): Kept {
  return { name, since: Math.max(0, since), isOpen, tries: [] };
}

/** Keeps opening hours: runs their scenes at each boundary, and recovers from a loss of power. */
export class HoursKeeper {
  readonly #options: KeeperOptions;
  readonly #file: StateFile<{ areas: Kept[] }>;
  /** Who may need switching on: due to be read, being read, or read since. */
  readonly #suspects = new Map<string, "unread" | "reading" | "read">();
  /** The openings that were missed, until all is on after all. */
  readonly #catchingUp = new Map<string, Run>();
  #isStarting = true;

  constructor(options: KeeperOptions) {
    this.#options = options;
    this.#file = new StateFile(options.folder, "hours.json", v.object({ areas: v.array(KEPT) }), {
      areas: [],
    });
  }

  /** Has these projectors looked at, and switched on if they are in standby and should not be. */
  suspect(names: Iterable<string>): void {
    for (const name of names) this.#suspects.set(name, "unread");
  }

  /** Takes the present periods as dealt with, because the inventory changed and not the time. */
  adopt(): void {
    if (this.#isStarting) return;
    const { timetable } = this.#options;
    this.#save(timetable.areas.map((area) => {
      const old = this.#kept(area);
      return { ...keptOf(area), tries: old?.isOpen === area.period.isOpen ? old.tries : [] };
    }));
  }

  /** Does what is due. `states` are those of the projectors that are under hours. */
  look(states: readonly ProjectorState[]): void {
    const { timetable } = this.#options;
    this.#file.retry();
    for (const area of timetable.areas) this.#lookAtBoundary(area, states);
    if (this.#isStarting) this.suspect(states.map(({ name }) => name));
    this.#isStarting = false;
    if (this.#suspects.size > 0) this.#recover(states);
    for (const [name, run] of this.#catchingUp) this.#lookIfCaughtUp(name, run, states);
  }

  #kept({ entry }: Area): Kept | undefined {
    return this.#file.value.areas.find(({ name }) => name === entry.name);
  }

  #save(areas: Kept[]): void {
    if (JSON.stringify(areas) === JSON.stringify(this.#file.value.areas)) return;
    this.#file.value = { areas };
    this.#file.save();
  }

  #keep(kept: Kept): void {
    this.#save([...this.#file.value.areas.filter(({ name }) => name !== kept.name), kept]);
  }

  #lookAtBoundary(area: Area, states: readonly ProjectorState[]): void {
    const { clock, marks, people, runs } = this.#options;
    const { period: { isOpen, since }, scene, plan, members } = area;
    const [old, kept] = [this.#kept(area), keptOf(area)];
    if (old?.since === kept.since && old.isOpen === isOpen) return;
    // Written first: a crash in between then loses a run, rather than repeats it.
    this.#keep(kept);
    this.#catchingUp.delete(kept.name);
    if (isOpen) this.suspect(members);
    // Hours that are new owe nothing, and neither do those that the clock has gone back into.
    if (!old || since <= old.since) return;
    marks.change(
      states.filter(({ name }) =>
        members.has(name) && (marks.of(name).override?.at ?? since) < since
      ),
      ({ hold, silence }) => ({ hold, silence }),
    );
    if (scene === null) return;
    const run = { scene, by: AUTOMATIC.hours, at: since };
    const lateMs = clock.now() - since;
    const due = `it was due at ${dateAndTime(since)}`;
    if (isOpen ? !this.#isStarting && lateMs <= LATE_MS.opening : lateMs <= LATE_MS.closing) {
      const isLeftAlone = (name: string): boolean =>
        marks.isHeld(name, clock.now()) || !!people.overrideOf(name);
      for (const name of members) if (!isLeftAlone(name)) this.#suspects.delete(name);
      runs.start(run, () => plan, isLeftAlone);
    } else if (!isOpen) {
      runs.report(run, { outcome: "missed", detail: `${due}, and nothing is switched off late` });
    } else {
      this.#catchingUp.set(kept.name, run);
      if (lateMs <= LATE_MS.closing) return;
      runs.report(run, {
        outcome: "missed",
        detail: `${due}; what is in standby is switched on now`,
      });
    }
  }

  /** Whether to switch a suspect on now, to look again later, or to let it be. */
  #verdictOn(state: ProjectorState): "switch on" | "later" | "let be" {
    const { clock, marks, people, timetable } = this.#options;
    const { name, link, quiet, power, queue } = state;
    const area = timetable.areaOf(name);
    if (!area?.period.isOpen || !timetable.wantsOn(name) || people.overrideOf(name)) {
      return "let be";
    }
    if (marks.isHeld(name, clock.now()) || link !== "online" || quiet || !power) return "later";
    if (isLit(power)) return "let be";
    const tries = new Map(this.#kept(area)?.tries).get(name) ?? 0;
    if (tries >= MOST_TRIES) return "let be";
    const hasError = faultsIn(state.errors ?? state.oldErrors?.errors).some(({ level }) =>
      level === "error"
    );
    return hasError || power === "cooling" || queue.length > 0 ? "later" : "switch on";
  }

  #recover(states: readonly ProjectorState[]): void {
    const { fleet, timetable } = this.#options;
    const due: string[] = [];
    for (const state of states) {
      const { name } = state;
      const stage = this.#suspects.get(name);
      if (!stage || stage === "reading") continue;
      const verdict = this.#verdictOn(state);
      if (verdict === "later") this.#suspects.set(name, "unread");
      else if (verdict === "switch on" && stage === "unread") {
        // Its faults may be those from before it went away, so they are read first.
        this.#suspects.set(name, "reading");
        fleet.read([name], "status").then(() => {
          if (this.#suspects.get(name) === "reading") this.#suspects.set(name, "read");
        });
      } else {
        this.#suspects.delete(name);
        if (verdict === "switch on") due.push(name);
      }
    }
    for (const [area, names] of Map.groupBy(due, (name) => timetable.areaOf(name)!)) {
      const kept = this.#kept(area)!;
      const tries = new Map(kept.tries);
      for (const name of names) tries.set(name, (tries.get(name) ?? 0) + 1);
      this.#keep({ ...kept, tries: [...tries] });
      const part = new Map(names.map((name) => [name, area.plan.get(name)!]));
      // A refusal leaves them in standby, and that is reported as it is for any other cause.
      fleet.submit(submissionOf(part, area.scene!)).catch(() => {});
    }
  }

  #lookIfCaughtUp(name: string, run: Run, states: readonly ProjectorState[]): void {
    const { clock, runs, timetable } = this.#options;
    const isBehind = ({ name: projector, expected, queue }: ProjectorState): boolean =>
      timetable.areaOf(projector)?.entry.name === name && !!timetable.wantsOn(projector) &&
      (queue.length > 0 || !(expected?.met || expected?.excuse));
    if (states.some(isBehind)) return;
    this.#catchingUp.delete(name);
    runs.report({ ...run, at: clock.now() }, { outcome: "done", detail: "caught up" });
  }
}
