import assert from "node:assert/strict";
import { describeEntry } from "../../src/history/mod.ts";
import { HOUR, HubRig, MINUTE } from "../support/hub_rig.ts";
import { BLANK, input, OFF, ON } from "../support/rig.ts";
import { seeded } from "../support/seeded.ts";
import { Judge } from "./year_judge.ts";
import { Calendar, INVENTORY, MEMBERS } from "./year_venue.ts";

const COMMANDS = {
  "%1POWR 1": ON,
  "%1POWR 0": OFF,
  "%1AVMT 31": BLANK,
  "%1INPT 32": input("32"),
  "%1INPT 51": input("51"),
};

/** The simulation as its judges see it. It keeps the story for a failure, and counts what happens. */
class World {
  seen = {};
  #story = [];
  /** When each was last out of order. */
  #troubleAt = { hub: 0, clock: -Infinity, alerts: 0 };
  #standing = new Set();

  constructor(hub, calendar) {
    this.hub = hub;
    this.calendar = calendar;
    this.#troubleAt.hub = this.now();
  }

  now = () => this.hub.clock.now();
  skewMs = () => this.hub.skewMs;
  skewedAt = () => this.hub.skewMs === 0 ? this.#troubleAt.clock : this.now();
  isHubSound = () => !!this.hub.site && this.hub.skewMs === 0;
  hubSoundSince = () => this.#troubleAt.hub;
  alertsSoundSince = () => Math.max(this.#troubleAt.hub, this.#troubleAt.alerts);
  groupsOf = (unit) => MEMBERS[this.hub.units.indexOf(unit)].config.groups;
  count = (what) => this.seen[what] = (this.seen[what] ?? 0) + 1;
  isTold = (judge, power) => this.#standing.has(`${this.nameOf(judge)} ${power}`);
  noteRename = () => this.#troubleAt.alerts = this.now();

  /** What the hub calls a projector now. */
  nameOf({ unit }) {
    const port = this.hub.units.indexOf(unit) + 1;
    return this.hub.site?.inventory.projectors.find((one) => one.port === port).name ??
      `port ${port}`;
  }

  tell(text) {
    this.#story.push(`${new Date(this.now()).toISOString()} ${text}`);
    if (this.#story.length > 16) this.#story.shift();
  }

  expect(isSo, judge, complaint, countedAs) {
    if (countedAs) this.count(countedAs);
    if (isSo) return;
    const name = this.nameOf(judge);
    this.tell(`${name}: ${complaint}`);
    const history = this.hub.site?.history.query({ projectors: [name], limit: 12 }) ?? [];
    const entries = history.map((one) => `${new Date(one.at).toISOString()} ${describeEntry(one)}`);
    const why = this.hub.site?.fleet.find(name).expected?.why;
    assert.fail(
      [
        ...this.#story,
        `It is at port ${this.hub.units.indexOf(judge.unit) + 1}: ${why}`,
        ...entries,
      ].join("\n"),
    );
  }

  /** Notes what is out of order, and that no alert about the hours is told twice. */
  look() {
    const { hub } = this;
    if (!this.isHubSound()) this.#troubleAt.hub = this.now();
    if (hub.skewMs !== 0) this.#troubleAt.clock = this.now();
    if (hub.refusal) this.#troubleAt.alerts = this.now();
    for (const { kind, state, subject, detail } of hub.told.splice(0)) {
      this.count(`alerts: ${kind}`);
      if (kind !== "hours") continue;
      const key = `${subject} ${/should be (\w+)/.exec(detail)?.[1] ?? "input"}`;
      assert.equal(this.#standing.has(key), state === "clear", `told twice: ${state} ${key}`);
      this.#standing[state === "begin" ? "add" : "delete"](key);
    }
  }
}

/** What can happen to a venue, by name. Each returns false where it cannot happen now. */
function troublesOf(world, judges, later, { random, pick }) {
  const { hub, calendar } = world;
  const minutes = (least, most) => (least + random() * (most - least)) * MINUTE;
  const inventory = JSON.parse(Deno.readTextFileSync(hub.path));
  let hasTypo = false;
  const save = () => hub.write(JSON.stringify(inventory).slice(0, hasTypo ? -1 : undefined));
  const choose = () => {
    const judge = pick(judges);
    world.tell(`  at port ${judges.indexOf(judge) + 1}`);
    return judge;
  };

  const stopHub = async (ms) => {
    if (!hub.site) return false;
    await (random() < 0.8 ? hub.crash() : hub.stop());
    for (const { wishes } of judges) for (const wish of wishes) wish.end("unknown");
    later(ms, () => hub.boot());
  };
  const cutMains = (judge, ms) => {
    const { unit } = judge;
    if (unit.wire) return false;
    hub.mains(unit, false);
    unit.device.input = "11";
    judge.noteCut();
    later(ms, () => hub.mains(unit, true));
  };
  const command = async (line) => {
    if (!world.isHubSound()) return false;
    const judge = choose();
    const [, setting, value] = /^%1(\w+) (\w+)$/.exec(line);
    if (judge.wishes.size > 0) return false;
    const givenIn = judge.periodAt(world.now()).since;
    const wish = { line, isAccepted: false };
    // It counts where the simulator took it. It may count where it was so already, or went unanswered.
    wish.end = (outcome) => {
      if (!judge.wishes.delete(wish)) return;
      const mayCount = wish.isAccepted || outcome === "confirmed" || outcome === "unknown";
      const isSure = wish.isAccepted && outcome === "confirmed" &&
        judge.periodAt(world.now()).since === givenIn;
      if (!mayCount) world.count("commands that failed");
      else if (setting === "POWR") judge.noteChange(value === "1", isSure);
      else if (setting === "INPT") judge.noteInput(value, isSure);
    };
    judge.wishes.add(wish);
    const following = await hub.give(COMMANDS[line], world.nameOf(judge));
    following.done.then(() => wish.end(following.current()[0].state));
  };
  const changeHours = async (kind) => {
    const { isOpen, opening, next } = calendar.periodAt(world.now());
    const until = kind === "open"
      ? Math.round((opening.until + minutes(20, 200)) / 1000) * 1000
      : world.now();
    if (!world.isHubSound() || !isOpen || opening.isChanged || until > next.since - 10 * MINUTE) {
      return false;
    }
    await (kind === "open"
      ? hub.open(new Date(until).toISOString(), "Galleries")
      : hub.close("Galleries"));
    Object.assign(opening, { until, isChanged: true });
    for (const judge of judges.filter(({ groups }) => groups.includes("galleries"))) {
      judge.override &&= { at: world.now(), isSure: false };
    }
  };

  return {
    "mains cuts": () => cutMains(choose(), minutes(3, 90)),
    "power cuts"() {
      const ms = minutes(3, 300);
      for (const judge of judges) cutMains(judge, ms);
      return stopHub(ms);
    },
    "crashes": () => stopHub(minutes(0, 20)),
    "restarts": () => stopHub(minutes(0, 0.3)),
    "short losses of contact"() {
      const { unit } = choose();
      if (unit.wire) return false;
      unit.wire = "refuse";
      unit.hangUp();
      later(minutes(0.03, 0.4), () => unit.wire = undefined);
    },
    "projectors that ignore commands"() {
      const { quirks } = choose().unit.device;
      if (quirks.has("ignores-commands")) return false;
      quirks.add("ignores-commands");
      later(minutes(0.2, 6), () => quirks.delete("ignores-commands"));
    },
    async "clock steps"() {
      if (
        !world.isHubSound() || world.now() - world.hubSoundSince() < 5 * MINUTE || random() < 0.5
      ) return false;
      const isBoot = random() < 0.5;
      if (isBoot) await hub.crash();
      if (isBoot) {
        for (const { wishes } of judges) {
          for (const wish of wishes) wish.end("unknown");
        }
      }
      hub.skewMs = pick([-15 * HOUR, -2 * HOUR, 30 * 24 * HOUR]);
      if (isBoot) await hub.boot();
      later(minutes(2, 60), () => hub.skewMs = 0);
    },
    "edits of a date"() {
      inventory.hours[0].dates[calendar.shorten(world.now())] = "11:00-15:00";
      save();
    },
    "swaps of two names"() {
      const [a, b] = [pick(inventory.projectors), pick(inventory.projectors)];
      [a.name, b.name] = [b.name, a.name];
      save();
      world.noteRename();
    },
    "typos"() {
      if (hasTypo) return false;
      hasTypo = true;
      save();
      later(minutes(5, 600), () => {
        hasTypo = false;
        save();
        world.noteRename();
      });
    },
    "power commands": () => command(pick(["%1POWR 1", "%1POWR 0"])),
    "blanks": () => command("%1AVMT 31"),
    "inputs": () => command(pick(["%1INPT 32", "%1INPT 51"])),
    "remote controls"() {
      const judge = choose();
      const { wire, device } = judge.unit;
      if (wire === "drop" || device.isChanging) return false;
      const isOn = device.power === "standby";
      device.switchPower(isOn);
      judge.noteChange(isOn, !wire, true);
    },
    async "holds"() {
      if (!world.isHubSound()) return false;
      const judge = choose();
      const ms = minutes(30, 300);
      judge.heldUntil = world.now() + ms;
      await hub.mark("hold", ms, world.nameOf(judge));
    },
    "late openings": () => random() < 0.5 && changeHours("open"),
    "early closings": () => random() < 0.2 && changeHours("close"),
    "channels that fail"() {
      hub.refusal = {};
      later(minutes(1, 200), () => hub.refusal = undefined);
    },
  };
}

/**
 * Runs a venue for `days` from before the clocks go forward, under every kind of trouble. Throws at
 * the first broken promise, and returns how much of each kind it has seen. `meddle` may spoil it.
 */
export async function simulateYear({ seed, days, meddle }) {
  const dice = seeded(seed);
  const { random, pick } = dice;
  await using hub = await new HubRig("2026-03-26T05:00Z", MEMBERS, INVENTORY, { beatMs: 20_000 })
    .boot();
  const { clock, units } = hub;
  const world = new World(hub, new Calendar("2026-03-20", days + 45));
  const judges = units.map((unit) => new Judge(unit, world));
  // What a judge throws inside the simulator would be taken for a broken connection.
  let verdict;
  for (const judge of judges) {
    judge.unit.onArrival = (arrival) =>
      Promise.try(() => judge.noteArrival(arrival)).catch((error) => verdict ??= error);
  }
  let endings = [];
  const later = (ms, end) => endings.push({ at: clock.now() + ms, end });
  const troubles = troublesOf(world, judges, later, dice);
  const check = () => {
    if (verdict) throw verdict;
    world.look();
    for (const judge of judges) judge.check();
    assert.doesNotMatch(hub.log.splice(0).join("\n"), /Internal error/);
  };

  for (const end = clock.now() + days * 24 * HOUR; clock.now() < end;) {
    // Troubles crowd around the boundaries, where they matter most, and come at any instant.
    const isNear = world.calendar.periodAt(clock.now() + 2 * MINUTE).since > clock.now() - MINUTE;
    const nextEnding = Math.min(...endings.map(({ at }) => at));
    await clock.advance(Math.min(random() * (isNear ? 10_000 : MINUTE), nextEnding - clock.now()));
    check();
    if (random() < (isNear ? 0.08 : 0.006)) {
      const trouble = isNear && random() < 0.4
        ? pick(["restarts", "short losses of contact"])
        : pick(Object.keys(troubles));
      world.tell(trouble);
      if (await troubles[trouble]() !== false) world.count(trouble);
      check();
    }
    const due = endings.filter(({ at }) => at <= clock.now() + 1);
    endings = endings.filter((ending) => !due.includes(ending));
    for (const ending of due) await ending.end();
    await meddle?.(hub);
    for (const unit of units) {
      unit.dials.length = 0;
      // A projector forgets its input overnight, so that each opening has to set it.
      if (unit.device.power === "standby" && !unit.device.isChanging) unit.device.input = "11";
    }
    hub.tries.length = hub.messages.length = 0;
  }
  return world.seen;
}
