import assert from "node:assert/strict";
import { hasEnded } from "../../src/fleet/mod.ts";
import { carries, meaningOf } from "../support/meaning.ts";

/** A reply that was already on its way when a command was given may confirm it. */
const IN_FLIGHT_MS = 3500;

/** Holds what the fleet says of one projector's commands against that projector's own record. */
export class Audit {
  outcomes = {};
  arrivals = 0;
  #unit;
  #name;
  #clock;
  #seen = [];
  #commands = new Map();

  constructor(unit, name, clock) {
    [this.#unit, this.#name, this.#clock] = [unit, name, clock];
    unit.onArrival = (arrival) => {
      const { power, input, mute, frozen } = unit.device;
      this.#seen.push({ ...arrival, power, input, ...mute, frozen });
    };
  }

  note(command) {
    const known = this.#commands.get(command.id);
    const [line, isTrue] = meaningOf(command.action, this.#unit.device, command.detail);
    if (!hasEnded(command)) {
      return void this.#commands.set(command.id, { ...command, line, endedAt: Infinity });
    }
    assert.equal(known?.endedAt, Infinity, `${this.#name}: command ${command.id} ended twice`);
    Object.assign(known, { state: command.state, endedAt: this.#clock.now() });
    this.outcomes[command.state] = (this.outcomes[command.state] ?? 0) + 1;
    const isTakenOnTrust = /cannot be read back/.test(command.detail);
    const wasTrue = this.#seen.some((seen) =>
      seen.at >= command.at - IN_FLIGHT_MS &&
      (isTrue(seen) || (isTakenOnTrust && seen.line === line))
    );
    assert.ok(
      command.state !== "confirmed" || wasTrue,
      `${this.#name}: ${line} was confirmed, and never true`,
    );
  }

  /** `AVMT 20` would open this maker's shutter, so the manual has `AVMT 11` end the sound's mute. */
  #carries(arrived, line) {
    const keepsShutter = this.#unit.device.quirks.has("sound-opens-shutter") &&
      line === "%1AVMT 20" && arrived === "%1AVMT 11";
    return keepsShutter || carries(arrived, line);
  }

  /** Checks what has arrived since the last check, and forgets what can no longer matter. */
  check() {
    const { turnedAway, overlaps } = this.#unit.counts;
    assert.deepEqual(
      { turnedAway, overlaps },
      { turnedAway: 0, overlaps: 0 },
      `${this.#name}: two at once`,
    );
    for (
      const seen of this.#seen.filter(({ line, isChecked }) => !isChecked && !line.includes("?"))
    ) {
      // Only a command whose outcome is unknown may still be on its way when it ends.
      const owner = [...this.#commands.values()].find(({ line, at, endedAt, state, isSpent }) =>
        this.#carries(seen.line, line) && !isSpent && at <= seen.at &&
        seen.at <= endedAt + (state === "unknown" ? IN_FLIGHT_MS : 0)
      );
      assert.ok(owner, `${this.#name}: ${seen.line} arrived twice, or after its command had ended`);
      owner.isSpent = seen.line.includes("VOL");
      seen.isChecked = true;
      this.arrivals++;
    }
    const now = this.#clock.now();
    for (const [id, { endedAt }] of this.#commands) {
      if (endedAt < now - 10_000) this.#commands.delete(id);
    }
    const oldest = Math.min(now, ...this.#commands.values().map(({ at }) => at));
    this.#seen = this.#seen.filter(({ at }) => at >= oldest - IN_FLIGHT_MS);
  }

  get isSettled() {
    return this.#commands.values().every(({ endedAt }) => endedAt < Infinity);
  }
}
