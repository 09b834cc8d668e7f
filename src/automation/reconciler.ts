import type { Action, Command, Fleet, ProjectorState } from "../fleet/mod.ts";
import type { Plan } from "../fleet/scenes.ts";
import type { Clock } from "../platform/clock.ts";
import { isPowerOn } from "../projector/commands/actions.ts";
import { AUTOMATIC, isAutomatic, isByHoursOrIdleOff } from "./command_origin.ts";
import type { Owed } from "./hours_file.ts";
import { afterTry, nextStep, type Situation } from "./next_step.ts";
import { newlyOwed, type OwedStore } from "./owed_store.ts";
import { partOfScene, waitsBefore, wholeScene } from "./scene_parts.ts";
import type { Area } from "./timetable.ts";
import { Tries } from "./tries.ts";
import type { Assessment, Progress } from "./venue.ts";

/** What the loop works with. */
export interface ReconcilerOptions {
  clock: Clock;
  owedStore: OwedStore;
  fleetOf(user: string): Fleet;
  find(name: string): ProjectorState | undefined;
  /** Asks for another look soon. */
  wake(): void;
  onError(error: unknown): void;
}

/** The rest of a scene is owed for so long after its boundary, or after the hub lit the projector. */
export const OWED_FOR_MS = 5 * 60_000;
/** A projector that is stuck for so long has had its first retry, or cannot be given one. */
const LASTING_MS = 30_000;
const OFF: Action = { kind: "power", on: false };

/** Actions that are due in this look, for one projector. */
interface Due {
  assessment: Assessment;
  actions: Action[];
}

/** The one loop: it closes the difference between what each projector should be and what it is. */
export class Reconciler {
  readonly #options: ReconcilerOptions;
  readonly #tries = new Tries((name, commands) => this.#endTry(name, commands));
  /** The switching off that a countdown has made owed. Like a countdown, it is not stored. */
  readonly #timedOut = new Map<string, Owed>();
  readonly #readings = new Map<string, "under way" | "fresh">();

  constructor(options: ReconcilerOptions) {
    this.#options = options;
  }

  noteCommands(commands: readonly Command[]): void {
    this.#tries.noteCommands(commands);
  }

  /** Drops all that is owed to a projector, or under way for it. */
  forget(name: string): void {
    this.#options.owedStore.delete(name);
    this.#timedOut.delete(name);
    this.#tries.forget(name);
  }

  /** Gives the scene of a boundary at once. It is written down as owed first. */
  runScene(area: Area, goals: Plan): void {
    this.#options.owedStore.save();
    this.#start(AUTOMATIC.hours, wholeScene(area.scene, goals));
  }

  /** Takes each projector one step further, and returns how far each has got. */
  look(assessments: readonly Assessment[], now: number): Map<string, Progress> {
    const due: Due[] = [];
    const progress = new Map(
      assessments.map((assessment) => [assessment.state.name, this.#lookAt(assessment, now, due)]),
    );
    if (due.length > 0) this.#send(due, now);
    return progress;
  }

  #lookAt(assessment: Assessment, now: number, due: Due[]): Progress {
    const { state, should, facts } = assessment;
    const { name, queue } = state;
    const isFresh = this.#readings.get(name) === "fresh";
    // A reading is fresh for one look only.
    if (isFresh) this.#readings.delete(name);
    if (should.goal !== "off") this.#timedOut.delete(name);
    if (should.rule === "hold") this.#cancel(queue.filter(isAutomatic), facts.hold!.by);
    if (should.goal === "left alone") return { kind: "left alone" };
    const owed = this.#owedTo(assessment, now);
    if (!owed) return { kind: "done" };
    const underWay: Progress = { kind: "under way", isFirstTry: owed.tries === 0 };
    if (queue.some((command) => isByHoursOrIdleOff(command) && isPowerOn(command.action))) {
      this.#renew(owed, now);
    }
    const isBusy = queue.some(({ waitsFor }) => waitsFor !== "scene");
    if (isBusy || this.#tries.isUnderWay(name) || this.#readings.has(name)) return underWay;
    const step = nextStep(owed, situationOf(assessment, now));
    if (step.kind === "wait") return underWay;
    if (step.kind === "stuck") {
      const stuckSince = Math.max(owed.since, owed.triedAt ?? 0);
      const isLasting = owed.tries > 1 || now - stuckSince >= LASTING_MS;
      return { kind: "stuck", why: step.why, isLasting };
    }
    if (!isFresh) {
      // What is known may be from before a loss of contact, or from before the signal came back.
      this.#read(assessment);
    } else if (step.kind === "send") {
      due.push({ assessment, actions: step.actions });
    } else {
      this.forget(name);
      return { kind: "done" };
    }
    return underWay;
  }

  #owedTo({ state, should }: Assessment, now: number): Owed | undefined {
    if (should.goal !== "off") return this.#options.owedStore.get(state.name);
    const powerOff = { settings: ["power"], isOpen: false, since: now, until: null };
    return this.#timedOut.getOrInsertComputed(state.name, () => newlyOwed(state, powerOff));
  }

  /** Keeps the rest of the scene owed while the power-on waits its turn and warms up. */
  #renew(owed: Owed, now: number): void {
    const until = now + OWED_FOR_MS;
    if (owed.until === null || until - owed.until < LASTING_MS) return;
    this.#options.owedStore.set({ ...owed, until });
  }

  #read({ state: { name }, should, goals }: Assessment): void {
    const needsPicture = should.goal === "off" || goals.some(({ kind }) => kind === "freeze");
    this.#readings.set(name, "under way");
    this.#options.fleetOf(AUTOMATIC.hours).read([name], needsPicture ? "info" : "status")
      .then(() => {
        this.#readings.set(name, "fresh");
        this.#options.wake();
      }).catch(this.#options.onError);
  }

  #send(due: readonly Due[], now: number): void {
    const { owedStore } = this.#options;
    const planOf = (some: readonly Due[]): Plan =>
      new Map(some.map(({ assessment, actions }) => [assessment.state.name, actions]));
    const { timedOut = [], toLight = [], toFinish = [] } = Object.groupBy(due, (one) => {
      if (one.assessment.should.goal === "off") return "timedOut";
      return one.actions.some(isPowerOn) ? "toLight" : "toFinish";
    });
    for (const { assessment: { state: { name }, area }, actions } of toLight) {
      const settings = actions.map(({ kind }) => kind);
      const until = now + waitsBefore(area!.scene, name) + OWED_FOR_MS;
      owedStore.set({ ...owedStore.get(name)!, settings, until });
    }
    for (const [area, some] of Map.groupBy(toLight, ({ assessment }) => assessment.area!)) {
      this.runScene(area, planOf(some));
    }
    for (const [area, some] of Map.groupBy(toFinish, ({ assessment }) => assessment.area!)) {
      this.#start(AUTOMATIC.hours, partOfScene(area.scene.name, planOf(some)));
    }
    for (const one of timedOut) {
      const by = one.assessment.facts.countdown!.kind === "idle"
        ? AUTOMATIC.idleOff
        : AUTOMATIC.hours;
      this.#start(by, partOfScene(null, planOf([one])));
    }
  }

  #start(by: string, submission: Parameters<Tries["start"]>[1]): void {
    this.#tries.start(this.#options.fleetOf(by), submission).catch(this.#options.onError);
  }

  #cancel(commands: readonly Command[], by: string): void {
    const ids = commands.filter(({ cancelledBy }) => !cancelledBy).map(({ id }) => id);
    if (ids.length > 0) this.#options.fleetOf(by).cancel(ids);
  }

  #endTry(name: string, commands: readonly Command[]): void {
    const { owedStore, clock, find, wake } = this.#options;
    const owed = this.#timedOut.get(name) ?? owedStore.get(name);
    wake();
    if (!owed) return;
    const left = afterTry(owed, commands, find(name)?.link === "online", clock.now());
    if (this.#timedOut.has(name)) this.#timedOut.set(name, { ...left, settings: owed.settings });
    else if (left.settings.length > 0) owedStore.set(left);
    else owedStore.delete(name);
  }
}

function situationOf({ state, should, area, goals }: Assessment, now: number): Situation {
  const since = area?.period.since ?? now;
  const timezone = area?.entry.timezone ?? null;
  if (should.goal === "off") return { now, state, goals: [OFF], since, notBefore: now, timezone };
  const notBefore = since + waitsBefore(area!.scene, state.name);
  return { now, state, goals, since, notBefore, timezone };
}
