import type { ProjectorState } from "../fleet/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { type Alert, hasChanged, keyOf, partsOf } from "./alert.ts";
import { type Finding, findingsOn } from "./findings.ts";

// The first stage of alerts: what stands. A trouble, or its end, counts once it has lasted.

const LASTING_MS = 5000;
/** A player may be restarting, or a speaker changing laptops. */
const NO_SIGNAL_MS = 5 * 60_000;
/** A restarted hub takes a while to meet its troubles again, and a server may fail for a moment. */
const HUB_LASTING_MS = { end: 30_000, outbound: 60_000 };
/** A fault that begins `times` times within `ms` is flapping. It ends only after `ms` without it. */
const FLAPPING = { times: 3, ms: 10 * 60_000 };
/** The topics of troubles with a channel or the heartbeat start with this. */
export const CHANNEL_TOPIC = "channel ";

/** A change that has not lasted yet. A null detail is the end of a trouble. */
interface PendingChange {
  detail: string | null;
  sinceTick: number;
}

/** Whether a finding differs from the trouble that stands, or from there being none. */
function isNews(standing: Alert | undefined, detail: string | null): boolean {
  if (detail === null) return standing !== undefined;
  return standing === undefined || hasChanged(standing, { detail });
}

function isSameChange(earlier: PendingChange, { kind, detail }: Finding): boolean {
  if (kind === "fault") return earlier.detail === detail;
  // Other details, such as the cause of being offline, may change from one try to the next.
  return Boolean(earlier.detail) === Boolean(detail);
}

/** Turns the states of projectors and the hub's own troubles into the troubles that stand. */
export class Standing {
  /** By key. */
  readonly troubles: Map<string, Alert>;
  /** How long a projector must be offline for that to count. */
  offlineMs = 0;
  readonly #clock: Clock;
  readonly #onChange: (key: string, alert: Alert) => void;
  /** By subject, then by topic. A subject with no pending change is not in it. */
  readonly #pending = new Map<string | null, Map<string, PendingChange>>();
  /** The ticks at which each fault has lately begun, by key. */
  readonly #beginnings = new Map<string, number[]>();

  constructor(
    clock: Clock,
    troubles: Iterable<[string, Alert]>,
    onChange: (key: string, alert: Alert) => void,
  ) {
    this.#clock = clock;
    this.troubles = new Map(troubles);
    this.#onChange = onChange;
  }

  /** The projectors that have to be looked at again, whether or not they change. */
  get undecided(): string[] {
    return [...this.#pending.keys()].filter((subject) => subject !== null);
  }

  /** Looks at one projector. Its state is undefined if it has left the inventory. */
  observe(name: string, state: ProjectorState | undefined): void {
    const isWatched = state && state.link !== "disabled";
    this.#take(name, isWatched ? findingsOn(state) : this.#endsOf(name, "no longer watched"));
  }

  /** Looks at the hub's own troubles, which are by topic. */
  observeHub(troubles: Readonly<Record<string, string>>): void {
    const own = Object.entries(troubles).map(([topic, detail]): Finding => (
      { topic, kind: "hub", detail }
    ));
    const ends = this.#endsOf(null).filter(({ topic }) => !Object.hasOwn(troubles, topic));
    this.#take(null, [...own, ...ends]);
  }

  /** A finding that ends each trouble of a subject. */
  #endsOf(subject: string | null, ending?: Alert["ending"]): Finding[] {
    // Parsing every key would be slow where thousands stand.
    const start = keyOf(subject, "").slice(0, -'"]'.length);
    return [...this.troubles].filter(([key]) => key.startsWith(start))
      .map(([key, { kind }]) => ({ topic: partsOf(key)[1], kind, detail: null, ending }));
  }

  #take(subject: string | null, findings: Iterable<Finding>): void {
    const ticks = this.#clock.ticks();
    const before = this.#pending.get(subject);
    const pending = new Map<string, PendingChange>();
    for (const finding of findings) {
      const { topic, detail } = finding;
      const old = this.troubles.get(keyOf(subject, topic));
      if (!isNews(old, detail)) continue;
      const earlier = before?.get(topic);
      const sinceTick = earlier && isSameChange(earlier, finding) ? earlier.sinceTick : ticks;
      if (ticks - sinceTick < this.#mustLastMs(subject, finding)) {
        pending.set(topic, { detail, sinceTick });
      } else this.#count(subject, finding, ticks - sinceTick);
    }
    if (pending.size > 0) this.#pending.set(subject, pending);
    else this.#pending.delete(subject);
  }

  #mustLastMs(subject: string | null, { kind, topic, detail, ending }: Finding): number {
    const beginnings = this.#beginnings.get(keyOf(subject, topic)) ?? [];
    const isMended = !detail && !ending;
    if (isMended && beginnings.length >= FLAPPING.times) return FLAPPING.ms;
    if (kind === "offline" && detail) return this.offlineMs;
    if (kind === "signal" && detail) return NO_SIGNAL_MS;
    if (kind !== "hub") return LASTING_MS;
    if (!detail) return HUB_LASTING_MS.end;
    return topic.startsWith(CHANNEL_TOPIC) ? HUB_LASTING_MS.outbound : LASTING_MS;
  }

  #count(subject: string | null, finding: Finding, lastedMs: number): void {
    const { topic, kind, detail, why, ending } = finding;
    const key = keyOf(subject, topic);
    const now = this.#clock.now();
    const at = new Date(now).toISOString();
    if (detail === null) {
      const { why: _, ...old } = this.troubles.get(key)!;
      this.troubles.delete(key);
      this.#onChange(key, { ...old, state: "clear", at, ending });
      return;
    }
    if (kind === "fault" && !this.troubles.has(key)) this.#noteBeginning(key);
    const since = new Date(finding.since ?? now - lastedMs).toISOString();
    const alert: Alert = {
      kind,
      state: "begin",
      subject: subject ?? "hub",
      detail,
      at,
      since,
      why,
    };
    this.troubles.set(key, alert);
    this.#onChange(key, alert);
  }

  #noteBeginning(key: string): void {
    const ticks = this.#clock.ticks();
    const recent = this.#beginnings.get(key)?.filter((at) => ticks - at < FLAPPING.ms) ?? [];
    this.#beginnings.set(key, [...recent, ticks]);
  }
}
