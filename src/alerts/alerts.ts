import { describeFault, faultsIn, type ProjectorState } from "../fleet/mod.ts";
import { PARTS } from "../pjlink/mod.ts";
import { Alarm, type Clock } from "../platform/clock.ts";

/** A trouble that began or cleared. */
export interface Alert {
  kind: "fault" | "offline" | "password" | "scene";
  state: "begin" | "clear";
  /** A projector's name, or a scene's. */
  subject: string;
  detail: string;
  at: string;
}

type Trouble = Pick<Alert, "kind" | "subject" | "detail">;

interface Watched {
  /** What is wrong now, and since when that has been so; null if nothing is. */
  now: Trouble | null;
  since: number;
  /** What the receiver was last told is wrong. */
  told: Trouble | null;
}

/** What alerts need from their hub. */
export interface AlertOptions {
  clock: Clock;
  projectors(): readonly ProjectorState[];
  offlineMs(): number;
  send(alerts: Alert[]): void;
}

const LOOK_EVERY_MS = 1000;
/** A trouble, or its end, must last this long to be told. */
const DEBOUNCE_MS = 5000;
/** A batch goes out when nothing has joined it for a while, or when it is old. */
const BATCH_QUIET_MS = 3000;
const BATCH_MOST_MS = 20_000;

/** Turns the fleet's state into debounced batches of alerts. */
export class Alerts {
  readonly #options: AlertOptions;
  readonly #alarm: Alarm;
  readonly #watched = new Map<string, Map<string, Watched>>();
  readonly #failedScenes = new Set<string>();
  #batch: Alert[] = [];
  #firstAt = 0;
  #lastAt = 0;

  constructor(options: AlertOptions) {
    this.#options = options;
    this.#alarm = new Alarm(options.clock, () => this.#look());
    this.#alarm.in(LOOK_EVERY_MS);
  }

  /** Notes how a scheduled run went. A failure clears with the scene's next good run. */
  noteScene(scene: string, failure: string | null): void {
    const trouble = { kind: "scene", subject: scene, detail: failure ?? "ran well" } as const;
    if (failure !== null) this.#failedScenes.add(scene);
    if (failure !== null || this.#failedScenes.delete(scene)) {
      this.#tell(trouble, failure ? "begin" : "clear");
    }
  }

  stop(): void {
    this.#alarm.clear();
  }

  #look(): void {
    const { clock, projectors, send } = this.#options;
    const states = projectors();
    for (const state of states) this.#observe(state);
    if (this.#watched.size > 0) {
      const names = new Set(
        states.filter(({ link }) => link !== "disabled").map(({ name }) => name),
      );
      for (const [name, watched] of this.#watched) this.#judge(name, watched, names.has(name));
    }
    const now = clock.ticks();
    const isRipe = now - this.#lastAt >= BATCH_QUIET_MS || now - this.#firstAt >= BATCH_MOST_MS;
    if (this.#batch.length > 0 && isRipe) send(this.#batch.splice(0));
    this.#alarm.in(LOOK_EVERY_MS);
  }

  /** What cannot be seen now stays as it was: a fault is not over because its projector is silent. */
  #observe({ name, link, errors, problem }: ProjectorState): void {
    const set = (
      topic: string,
      kind: Alert["kind"],
      detail: string | null | undefined | false,
    ): void => {
      const watched = this.#watched.get(name)?.get(topic);
      if (!watched && !detail) return;
      const now = detail ? { kind, subject: name, detail } : null;
      const isSame = watched &&
        (kind === "fault" ? watched.now?.detail === now?.detail : !watched.now === !now);
      const since = isSame ? watched.since : this.#options.clock.ticks();
      const topics = this.#watched.get(name) ?? new Map<string, Watched>();
      this.#watched.set(name, topics.set(topic, { now, since, told: watched?.told ?? null }));
    };
    if (link === "connecting" || link === "disabled") return;
    set("offline", "offline", link === "offline" && problem);
    if (link !== "offline") set("password", "password", link === "auth-failed" && problem);
    if (link !== "online") return;
    set("failure", "fault", problem && "failure (ERR4)");
    const faults = faultsIn(errors);
    if (faults.length === 0 && !this.#watched.has(name)) return;
    for (const part of PARTS.filter((part) => errors?.[part])) {
      const fault = faults.find((fault) => fault.part === part);
      set(part, "fault", fault && describeFault(fault));
    }
  }

  #judge(name: string, topics: Map<string, Watched>, isWatched: boolean): void {
    for (const [topic, watched] of topics) {
      const { told, since } = watched;
      const now = isWatched ? watched.now : null;
      const waitMs = now?.kind === "offline" ? this.#options.offlineMs() : DEBOUNCE_MS;
      if (this.#options.clock.ticks() - since < waitMs) continue;
      if (now && (!told || (now.kind === "fault" && now.detail !== told.detail))) {
        this.#tell(now, "begin");
      }
      if (!now && told) this.#tell(told, "clear");
      watched.told = now;
      if (!now) topics.delete(topic);
    }
    if (topics.size === 0) this.#watched.delete(name);
  }

  #tell(trouble: Trouble, state: Alert["state"]): void {
    const { clock } = this.#options;
    this.#lastAt = clock.ticks();
    if (this.#batch.length === 0) this.#firstAt = this.#lastAt;
    this.#batch.push({ ...trouble, state, at: new Date(clock.now()).toISOString() });
  }
}
