import {
  describeFault,
  faultsIn,
  type FleetSnapshot,
  hasWornLamp,
  type ProjectorState,
} from "../fleet/mod.ts";
import { PARTS } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";
import type { Alert } from "./alert.ts";

/** What is wrong under one topic; null if nothing is. A topic that cannot be seen has no finding. */
type Finding = [topic: string, kind: Alert["kind"], detail: string | null | false | undefined];

/** A trouble, or its end, must last this long to count. */
const DEBOUNCE_MS = 5000;
/** A restarted hub takes a while to meet its troubles again, and a channel may fail for a moment. */
const HUB_DEBOUNCE_MS = { clear: 30_000, channel: 60_000 };
/** The topics of troubles with channels start with this. */
export const CHANNEL_TOPIC = "channel ";

/** The key of a trouble. */
export function keyOf(subject: string | null, topic: string): string {
  return JSON.stringify([subject, topic]);
}

/** Whether a trouble that goes on has changed so much that it is told again. */
export function hasChanged(before: Alert, now: Pick<Alert, "detail">): boolean {
  return before.kind === "fault" && before.detail !== now.detail;
}

/** What cannot be seen now is left out: a fault is not over because its projector is silent. */
function* findingsOn(state: ProjectorState): Generator<Finding> {
  const { link, errors, problem, expected, lamps, lampLifeHours } = state;
  if (link === "connecting") return;
  for (const power of ["on", "off"]) {
    const isWanted = expected?.power === power && !expected.met && !expected.excuse;
    if (!isWanted || expected.isOverdue) {
      yield [`hours ${power}`, "hours", isWanted && `should be ${power} (${expected.by})`];
    }
  }
  yield ["offline", "offline", link === "offline" && problem];
  if (link !== "offline") yield ["password", "password", link === "auth-failed" && problem];
  if (link !== "online") return;
  yield ["failure", "fault", problem && "failure (ERR4)"];
  if (lamps) {
    yield ["lamp life", "lamp", hasWornLamp(state) && `lamp near its life of ${lampLifeHours} h`];
  }
  const faults = faultsIn(errors);
  for (const part of PARTS.filter((part) => errors?.[part])) {
    const fault = faults.find((fault) => fault.part === part);
    yield [part, "fault", fault && describeFault(fault)];
  }
}

/** Turns the fleet's state into the troubles that stand, each once it has lasted. */
export class Troubles {
  readonly standing: Map<string, Alert>;
  readonly #clock: Clock;
  /** The changes that have not lasted yet. A null detail is the end of a trouble. */
  readonly #coming = new Map<string, { detail: string | null; since: number }>();

  constructor(clock: Clock, standing: Iterable<[string, Alert]>) {
    this.#clock = clock;
    this.standing = new Map(standing);
  }

  /** Looks at the fleet. Returns whether `standing` has changed. */
  observe({ info, projectors }: FleetSnapshot, offlineMs: number): boolean {
    const keys = new Set([...this.standing.keys(), ...this.#coming.keys()]);
    const known = Map.groupBy(
      [...keys].map((key) => JSON.parse(key) as [string | null, string]),
      ([subject]) => subject,
    );
    let isNews = false;
    const take = (subject: string | null, [topic, kind, detail]: Finding): void => {
      if (!detail && !known.has(subject)) return;
      const waitMs = subject === null
        ? !detail
          ? HUB_DEBOUNCE_MS.clear
          : topic.startsWith(CHANNEL_TOPIC)
          ? HUB_DEBOUNCE_MS.channel
          : DEBOUNCE_MS
        : kind === "offline" && detail
        ? offlineMs
        : DEBOUNCE_MS;
      isNews = this.#note(
        keyOf(subject, topic),
        { kind, subject: subject ?? "hub" },
        detail || null,
        waitMs,
      ) || isNews;
    };
    for (const state of projectors.filter(({ link }) => link !== "disabled")) {
      for (const finding of findingsOn(state)) take(state.name, finding);
      known.delete(state.name);
    }
    const own = info.troubles ?? {};
    for (const [topic, detail] of Object.entries(own)) take(null, [topic, "hub", detail]);
    // What is left is over: its projector has gone, or the hub no longer has that trouble.
    for (const [subject, topic] of [...known.values()].flat()) {
      if (subject !== null || !(topic in own)) take(subject, [topic, "hub", null]);
    }
    return isNews;
  }

  #note(
    key: string,
    about: Pick<Alert, "kind" | "subject">,
    detail: string | null,
    waitMs: number,
  ): boolean {
    const old = this.standing.get(key);
    if (detail === null ? !old : old && !hasChanged(old, { detail })) {
      this.#coming.delete(key);
      return false;
    }
    const ticks = this.#clock.ticks();
    const coming = this.#coming.get(key);
    const isSame = coming &&
      (about.kind === "fault" ? coming.detail === detail : !coming.detail === !detail);
    const since = isSame ? coming.since : ticks;
    this.#coming.set(key, { detail, since });
    if (ticks - since < waitMs) return false;
    this.#coming.delete(key);
    const at = new Date(this.#clock.now()).toISOString();
    if (detail === null) this.standing.delete(key);
    else {this.standing.set(key, {
        kind: about.kind,
        state: "begin",
        subject: about.subject,
        detail,
        at,
      });}
    return true;
  }
}
