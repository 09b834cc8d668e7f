import { HOUR, MINUTE } from "../support/hub_rig.ts";
import { POLL_MS, scheduledPower } from "./year_venue.ts";

// Judges one projector by the table of what it should be, and by what the simulator saw. It knows
// nothing of how the hub decides. Where the hub cannot know what happened, either result passes.

const FIVE_MINUTES = 5 * MINUTE;
/** How long a command may wait, and so come after its cause. */
const PATIENCE_MS = 3 * MINUTE;
/** In so long, a hub that is in contact has seen a change. */
const NOTICED_MS = POLL_MS + 40_000;
/** So long in good order is enough for a hub to find a projector again, and to carry a scene out. */
const ENOUGH_MS = { off: 100_000, input: 200_000 };
const ALWAYS = { isOpen: true, since: 0 };

export class Judge {
  /** A change of power against the hours. It `isSure` where the hub must know of it. */
  override;
  heldUntil = 0;
  /** The commands that a person has given and that have not ended. */
  wishes = new Set();
  /** The inputs that it may be relit on, and the period in which they were chosen. */
  chosen = { inputs: ["31"], at: 0 };
  /** When it last ignored a command, after which it may be rested for an hour. */
  ignoredAt = -Infinity;
  /** When it was last out of reach of a hub with a true clock, or was left alone. */
  #troubledAt;
  #unseenAt = 0;
  #asWantedSince;
  #litByHubAt = -Infinity;
  #commandedAt = -Infinity;
  /** What a boundary, or the hub's own switching on, has made due within five minutes. */
  #due;
  #since;
  #rightAt = 0;

  constructor(unit, world) {
    this.unit = unit;
    this.world = world;
    this.groups = world.groupsOf(unit);
    this.#troubledAt = world.now();
    this.#since = this.periodAt(world.now()).since;
  }

  get isLit() {
    return ["on", "warming"].includes(this.unit.device.power);
  }

  periodAt(at) {
    return this.groups.includes("lobby") ? ALWAYS : this.world.calendar.periodAt(at);
  }

  /** Takes in a change of power by a person, the schedule or a remote control. */
  noteChange(isOn, isSure, isRemote = false) {
    const now = this.world.now();
    const { isOpen, since } = this.periodAt(now);
    this.#due = undefined;
    if (isOn === isOpen) return void (this.override &&= { ...this.override, isSure: false });
    const isAtRest = now - Math.max(this.#unseenAt, this.#commandedAt, since) > NOTICED_MS;
    this.override = { at: now, isRemote, isSure: isSure && (!isRemote || isAtRest) };
    if (isRemote) this.#commandedAt = now;
  }

  /** Takes in an input that a person has chosen, or may have. */
  noteInput(code, isSure) {
    const now = this.world.now();
    this.chosen = { inputs: isSure ? [code] : [code, ...this.#inputsAt(now)], at: now };
  }

  /** Takes in a loss of the mains, which undoes what was due. */
  noteCut() {
    this.#due = undefined;
  }

  /** Judges a line that has reached the simulator. */
  noteArrival({ line, reply }) {
    if (line.includes("?") || reply === undefined) return;
    const { world, unit } = this;
    const now = world.now();
    const isIgnored = unit.device.quirks.has("ignores-commands");
    if (isIgnored) this.ignoredAt = now;
    const isPower = line.startsWith("%1POWR");
    const isOn = line.endsWith("1");
    const wish = [...this.wishes].find((wish) => wish.line === line);
    const isScheduled = this.groups.includes("cinema") && isPower &&
      scheduledPower(now + world.skewMs()) === isOn;
    if (isPower) this.#commandedAt = now;
    // In the schedule's minutes, a power-on may just as well be that of the hours.
    if (isScheduled && isOn) this.#litByHubAt = now;
    if (wish) wish.isAccepted ||= reply === "OK" && !isIgnored;
    else if (isScheduled) this.noteChange(isOn, false);
    else this.#judgeOwn(line, isPower, isOn);
  }

  /** Judges how the projector stands. It is called before and after each thing that happens. */
  check() {
    const { world, unit } = this;
    const now = world.now();
    const { isOpen, since } = this.periodAt(now);
    const isSeen = world.isHubSound() && !unit.wire;
    if (since !== this.#since) this.#enter(isOpen, since);
    if (!isSeen) this.#unseenAt = now;
    // The schedule sends nothing to a projector that is already as it wants, and yet has its say.
    const scheduled = this.groups.includes("cinema") ? scheduledPower(now) : undefined;
    if (scheduled === !isOpen) this.noteChange(scheduled, false);
    this.#reviewOverride(now, isOpen);
    const isLeftAlone = this.override || now < this.heldUntil || this.wishes.size > 0 ||
      scheduled !== undefined;
    if (!isSeen || isLeftAlone || unit.device.quirks.has("ignores-commands")) {
      this.#troubledAt = now;
    }
    const isResting = this.ignoredAt > since && now - this.ignoredAt < HOUR + FIVE_MINUTES;
    if (isResting) this.#due = undefined;
    if (isOpen && !isResting && now - Math.max(since, this.#troubledAt) >= FIVE_MINUTES) {
      world.expect(this.isLit, this, "not on in time", "checks that it is on");
    }
    this.#checkDue(now);
    this.#checkAlert(now, isOpen, since);
  }

  #inputsAt(now) {
    const { since } = this.periodAt(now);
    if (this.chosen.at >= since) return this.chosen.inputs;
    // One that was chosen just before the boundary may have been sent after it.
    return since - this.chosen.at < PATIENCE_MS ? ["31", ...this.chosen.inputs] : ["31"];
  }

  #enter(isOpen, since) {
    this.#since = since;
    const { override } = this;
    // A remote control that came just before the boundary may be seen only after it.
    const isFresh = override && since - override.at < NOTICED_MS;
    this.override = isFresh ? { ...override, isSure: false } : undefined;
    const wasWatched = this.world.hubSoundSince() < since - 1000;
    // A hub that was down at an opening leaves what is lit untouched.
    this.#due = !isOpen || wasWatched ? { what: isOpen ? "input" : "off", from: since } : undefined;
  }

  #reviewOverride(now, isOpen) {
    const { world } = this;
    // A clock that is wrong may end an override, or have the schedule make one.
    if (world.skewMs() !== 0) {
      if (this.override || this.groups.includes("cinema")) {
        this.override = { at: now, isSure: false };
      }
      this.chosen.inputs = [...new Set(["31", ...this.chosen.inputs])];
      this.#due = undefined;
    }
    const { override } = this;
    if (this.isLit !== isOpen || !override) this.#asWantedSince = undefined;
    else this.#asWantedSince ??= now;
    if (!override) return;
    const age = now - override.at;
    const isUnnoticed = override.isRemote && this.#unseenAt > override.at - 1 && age < NOTICED_MS;
    const isAsWanted = this.#asWantedSince !== undefined && age > 15_000;
    const isOld = this.groups.includes("lobby") && age > 24 * HOUR - PATIENCE_MS;
    if (isUnnoticed || isAsWanted || isOld) override.isSure = false;
    const asWantedMs = now - Math.max(this.#asWantedSince ?? now, this.#unseenAt, override.at);
    if (asWantedMs > NOTICED_MS + 30_000 || (isOld && age > 24 * HOUR + NOTICED_MS)) {
      this.override = undefined;
    }
  }

  #judgeOwn(line, isPower, isOn) {
    const { world } = this;
    const now = world.now();
    const expect = (isSo, complaint) => world.expect(isSo, this, `${line} ${complaint}`);
    expect(
      world.skewMs() >= 0 || now - world.skewedAt() < PATIENCE_MS,
      "by a clock that is behind",
    );
    if (isPower && isOn) this.#litByHubAt = now;
    // A clock that is ahead cannot be told from a true one.
    if (now - world.skewedAt() < PATIENCE_MS) return;
    const { isOpen, since } = this.periodAt(now);
    const isLingering = now - since < PATIENCE_MS;
    expect(now >= this.heldUntil, "while held");
    if (!isPower) {
      const owedFrom = Math.max(since, this.#litByHubAt);
      return expect(
        now - owedFrom < FIVE_MINUTES + PATIENCE_MS,
        "to a projector that was lit long ago",
      );
    }
    world.count(isOn ? "switched on" : "switched off");
    expect(isOn === isOpen || isLingering, "against its hours");
    expect(!this.override?.isSure || this.override.at < since, "against a person");
    if (!isOn) expect(now - since < FIVE_MINUTES + PATIENCE_MS, "late");
    else if (isOpen && this.unit.device.power !== "on") this.#due = { what: "input", from: now };
  }

  /** What is due must be so after five minutes, if all was in order for long enough in those. */
  #checkDue(now) {
    const due = this.#due;
    if (!due) return;
    const { world, unit: { device } } = this;
    const inOrderMs = Math.min(now, due.from + FIVE_MINUTES) - Math.max(due.from, this.#troubledAt);
    due.hadTime ||= inOrderMs >= ENOUGH_MS[due.what];
    if (now < due.from + FIVE_MINUTES) return;
    this.#due = undefined;
    if (!due.hadTime || this.override) return;
    if (due.what === "off") {
      return world.expect(!this.isLit, this, "not off in time", "checks that it is off");
    }
    if (device.power !== "on" || this.wishes.size > 0) return;
    const isRight = this.#inputsAt(now).includes(device.input);
    world.expect(isRight, this, `on the input ${device.input}`, "checks of the input");
  }

  /** A mismatch that lasts, and that no hold and no command explains, must have been told. */
  #checkAlert(now, isOpen, since) {
    const { world, unit, override } = this;
    const isExplained = now < this.heldUntil ||
      (override && !(override.isRemote && override.isSure));
    if (this.isLit === isOpen || isExplained || (unit.wire && !isOpen)) this.#rightAt = now;
    if (
      now - Math.max(since, this.#rightAt, world.alertsSoundSince()) < FIVE_MINUTES + 4 * MINUTE
    ) return;
    const isTold = world.isTold(this, isOpen ? "on" : "off");
    world.expect(
      isTold,
      this,
      "a lasting mismatch was not told",
      "checks that a mismatch was told",
    );
  }
}
