import { type LocalFleet, type Outcome, Refusal } from "../fleet/mod.ts";
import { type ProbeRequest, type ProbeResult, whyNotExercised } from "../fleet/probing.ts";
import type { History } from "../history/mod.ts";
import type { Clock } from "../platform/clock.ts";

/** Each probe has sockets of its own, outside the fleet's share. */
const MOST_AT_ONCE = 16;

function outcomeOf({ left, unfinished }: ProbeResult): Outcome {
  if (left.length > 0) return "failed";
  return unfinished ? "cancelled" : "confirmed";
}

/** The probes that run at one site. One goes on to its end if whoever asked for it goes away. */
export class Probes {
  readonly #fleet: LocalFleet;
  readonly #history: History;
  readonly #clock: Clock;
  /** By the name of the projector. */
  readonly #running = new Map<string, { by: string; stop: AbortController }>();

  constructor(fleet: LocalFleet, history: History, clock: Clock) {
    this.#fleet = fleet;
    this.#history = history;
    this.#clock = clock;
  }

  async run(request: ProbeRequest, by: string): Promise<ProbeResult> {
    const { projector: name, exercise } = request;
    const obstacle = this.#obstacleTo(request);
    if (obstacle) throw new Refusal(`Cannot probe "${name}": ${obstacle}`);
    const stop = new AbortController();
    const at = this.#clock.now();
    this.#running.set(name, { by, stop });
    try {
      const { probe } = await import("../probe/probe.ts");
      const result = await this.#fleet.lend(name, async (loan, annotate) => {
        const onStep = (step: string): void => annotate({ probe: { by, step } });
        try {
          return await probe(loan, { exercise, stop: stop.signal, onStep });
        } finally {
          annotate({ probe: null });
        }
      });
      if (result.exercised) this.#record(result, by, at);
      return result;
    } finally {
      this.#running.delete(name);
    }
  }

  /** Has a probe put back what it has changed, and end. Only whoever began it can. */
  stop(name: string, by: string): void {
    const running = this.#running.get(name);
    if (running?.by === by) running.stop.abort();
  }

  #obstacleTo({ projector: name, exercise }: ProbeRequest): string | undefined {
    this.#fleet.catchUp();
    const state = this.#fleet.find(name);
    const other = this.#running.get(name);
    if (!state) return "there is no such projector";
    if (state.link === "disabled") return "it is disabled in the inventory";
    if (other) return `${other.by} is probing it`;
    if (this.#running.size >= MOST_AT_ONCE) return `${MOST_AT_ONCE} probes are running`;
    if (state.queue.length > 0) return "it has commands to carry out. Wait, or cancel them.";
    return exercise ? whyNotExercised(state, this.#clock.now()) : undefined;
  }

  #record(result: ProbeResult, by: string, at: number): void {
    const { name, left } = result;
    const detail = left.length > 0 ? `left ${left.join(", and ")}` : "left as it was";
    const outcome = outcomeOf(result);
    const what = "probe --exercise";
    this.#fleet.announce(`${name}: ${what} by ${by}: ${detail}`);
    this.#history.add([{
      entry: { at, projector: name, kind: "command", what, by, outcome, detail },
    }]);
  }
}
