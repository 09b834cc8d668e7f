import assert from "node:assert/strict";
import { hasEnded } from "../../src/fleet/mod.ts";
import { carries, meaningOf } from "./meaning.ts";

/** How old the reading may be on which a command ends: a pause, and a few slow replies. */
const READING_AGE_MS = 2000;
/** The longest that a command may take beyond the time for which the projector gave a reason. */
const UNEXPLAINED_MS = 50_000;

/** Holds the outcomes of one projector's commands against the simulator's own record. */
export class Judge {
  #unit;
  #clock;
  #isPolled;
  #run = 0;
  #commands = new Map();
  /** The device after each request and each change. */
  #states = [];
  #sets = [];
  #remoteAt = [];
  #powerAskedAt = [];

  constructor(unit, clock, { polling }) {
    [this.#unit, this.#clock, this.#isPolled] = [unit, clock, polling];
    const { device } = unit;
    const record = () => {
      const { power, input, mute, frozen, isChanging } = device;
      this.#states.push({ at: clock.now(), power, input, ...mute, frozen, isChanging });
    };
    const switchPower = device.switchPower.bind(device);
    let struck = false;
    device.switchPower = (on) => {
      struck = on && device.power === "standby" && !device.isPowerChanging;
      return switchPower(on);
    };
    device.onChange = record;
    unit.onArrival = (arrival) => {
      record();
      if (arrival.line === "%1POWR ?" && arrival.reply) this.#powerAskedAt.push(arrival.at);
      if (!arrival.line.includes("?")) {
        this.#sets.push({ ...arrival, struck: struck && arrival.line === "%1POWR 1" });
      }
      struck = false;
    };
    this.useRemote = (button) => {
      this.#remoteAt.push(clock.now());
      if (button !== "input") switchPower(button === "on");
      else if (device.power === "on") device.selectInput("51");
      record();
    };
    record();
  }

  nextRun() {
    this.#run++;
  }

  note(command) {
    const key = `${this.#run} ${command.id}`;
    assert.equal(this.#commands.get(key)?.endedAt, undefined, "it ended twice");
    const [line, isTrue] = meaningOf(command.action, this.#unit.device, command.detail);
    const endedAt = hasEnded(command) ? this.#clock.now() : undefined;
    this.#commands.set(key, { ...command, line, isTrue, endedAt });
  }

  check() {
    const commands = [...this.#commands.values()];
    for (const [index, command] of commands.entries()) {
      this.#expect(command.endedAt, "it never ended", command);
      this.#expect(
        !/password refused|probably wrong/.test(command.detail),
        "the password is right",
        command,
      );
      if (command.state === "confirmed") this.#checkConfirmed(command, commands.slice(index + 1));
      if (command.state === "failed") this.#checkFailed(command, commands);
      this.#checkTime(command, commands.slice(0, index));
    }
    this.#checkSends(commands);
    this.#checkConnections(commands);
  }

  get #latencyMs() {
    const { quirks, spec } = this.#unit.device;
    return quirks.has("slow-replies") ? 3000 : spec.latencyMs;
  }

  #between(from, to) {
    const first = Math.max(0, this.#states.findLastIndex(({ at }) => at < from));
    return this.#states.slice(first).filter(({ at }) => at <= to);
  }

  #wasRemoteUsed(from, to = Infinity) {
    return this.#remoteAt.some((at) => at >= from && at <= to);
  }

  #checkConfirmed(command, later) {
    const { action, at, endedAt, line, isTrue, detail } = command;
    if (action.kind === "volume" || /cannot be read back/.test(detail)) {
      const wasTaken = this.#sets.some((set) => set.line === line && set.reply === "OK");
      return this.#expect(wasTaken, "it was never accepted", command);
    }
    const ageMs = /eco standby/.test(detail) ? Infinity : READING_AGE_MS + 4 * this.#latencyMs;
    const states = this.#between(Math.max(at - this.#latencyMs, endedAt - ageMs), endedAt);
    // Where the projector calls warming "on" and cooling "standby", nobody can know better.
    const isSettled = ({ power }) =>
      !action.settle || /on$|standby/.test(power) || /eco standby/.test(detail) ||
      this.#unit.device.quirks.has("no-transitions");
    this.#expect(states.some((s) => isTrue(s) && isSettled(s)), "it was not true", command);
    const mayBeUndone = later.length > 0 || this.#wasRemoteUsed(at - 120_000) ||
      this.#unit.device.quirks.has("lamp-fails");
    const last = this.#states.at(-1);
    const staysTrue = isTrue(last) || (action.kind !== "power" && last.power !== "on");
    this.#expect(mayBeUndone || staysTrue, "an earlier command undid it", command);
  }

  #checkFailed(command, all) {
    const { action, at, endedAt, line, isTrue } = command;
    const hadHelp = this.#wasRemoteUsed(at - 20_000) ||
      all.some((other) => other !== command && other.line === line);
    const wasSent = this.#sets.some((set) => set.line === line && !/ERR/.test(set.reply));
    if (action.kind === "volume" || hadHelp || !wasSent) return;
    const states = this.#between(endedAt, endedAt + 20_000);
    const wasSo = this.#between(at, at).some(isTrue);
    const isOverruled = all.some((other) => other !== command && other.endedAt >= endedAt);
    this.#expect(wasSo || isOverruled || !states.some(isTrue), "it reached its state", command);
  }

  #checkTime(command, earlier) {
    const { at, endedAt } = command;
    const from = Math.max(at, ...earlier.map((one) => one.endedAt).filter((end) => end <= endedAt));
    const states = this.#between(from, endedAt);
    const explainedMs = states.reduce((sum, { at, isChanging }, index) => {
      return sum + (isChanging ? (states[index + 1]?.at ?? endedAt) - Math.max(at, from) : 0);
    }, 0);
    const wasBusy = this.#sets.some((set) => set.at >= from && set.reply === "ERR3") ||
      /busy/.test(command.detail);
    const mostMs = explainedMs + UNEXPLAINED_MS + 40 * this.#latencyMs +
      (this.#unit.device.quirks.has("ignores-commands") ? 30_000 : 0) +
      (this.#unit.device.quirks.has("eco-standby") ? 20_000 : 0);
    this.#expect(wasBusy || endedAt - from <= mostMs, "it took long for no reason", command);
    this.#expect(endedAt - from <= 186_000, "it outlived its 180 s", command);
  }

  /** Every request belongs to a command that admits to it, and none has more than its share. */
  #checkSends(commands) {
    for (const set of this.#sets) {
      const tookEffect = !/ERR/.test(set.reply);
      const isOnce = (set.struck && !this.#wasPutOutUnseen(set)) ||
        (tookEffect && set.line.includes("VOL"));
      const [owner] = commands.filter(({ line, at, endedAt, state, sent, isSpent }) =>
        carries(set.line, line) && at <= set.at && set.at <= endedAt && !(isOnce && isSpent) &&
        (!tookEffect || (sent && state !== "cancelled" && state !== "expired"))
      ).sort((a, b) => a.endedAt - b.endedAt);
      const again = set.struck ? "struck the lamp again, or " : "";
      this.#expect(owner, `${set.line} at ${this.#time(set.at)} ${again}had no command`);
      owner.isSpent ||= isOnce;
      owner.sends = (owner.sends ?? 0) + (tookEffect ? 1 : 0.1);
      this.#expect(owner.sends <= 14, "it was sent too often", owner);
    }
  }

  /** Whether a person switched it off before anybody had asked if it was lit. No client can know. */
  #wasPutOutUnseen({ at }) {
    const askedAt = this.#powerAskedAt.find((time) => time > at) ?? Infinity;
    return this.#wasRemoteUsed(at, askedAt);
  }

  #checkConnections(commands) {
    if (this.#isPolled || commands.length === 0) return;
    const busyMs = commands.reduce((sum, { at, endedAt }, index) => {
      const from = Math.max(at, ...commands.slice(0, index).map((one) => one.endedAt));
      return sum + Math.max(0, endedAt - from);
    }, 0);
    const count = this.#unit.dials.length;
    this.#expect(count <= 13 * commands.length + busyMs / 1000, `${count} connections`);
  }

  #time(at) {
    return ((at - this.#states[0].at) / 1000).toFixed(2);
  }

  #expect(isSo, complaint, command) {
    if (isSo) return;
    const tell = ({ at, endedAt, line, state, detail }) =>
      `${this.#time(at)}-${this.#time(endedAt)} ${line}: ${state} (${detail})`;
    const look = ({ power, input, video }) => `${power} ${input}${video ? " blank" : ""}`;
    assert.fail([
      command ? `${complaint}: ${tell(command)}` : complaint,
      ...[...this.#commands.values()].map(tell),
      this.#sets.map(({ at, line, reply }) => `${this.#time(at)} ${line} ${reply}`).join(", "),
      this.#states.filter((state, i, all) => i === 0 || look(state) !== look(all[i - 1]))
        .map((state) => `${this.#time(state.at)} ${look(state)}`).join(", "),
    ].join("\n"));
  }
}
