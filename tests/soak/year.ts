import assert from "node:assert/strict";
import { describeEntry } from "../../src/history/mod.ts";
import { HOUR, HubRig, MINUTE } from "../support/hub_rig.ts";
import { BLANK, OFF, ON } from "../support/rig.ts";
import { seeded } from "../support/seeded.ts";

const ZONE = "Europe/Berlin";
const LEAD_MS = 10 * MINUTE;
const GRACE_MS = 5 * MINUTE;
const HOLIDAYS = ["03-31", "05-01", "12-25"];
const MEMBERS = [
  {},
  { quirks: ["slow-start"], warmUpMs: 30_000 },
  { quirks: ["deaf-after-power", "standby-busy"], coolDownMs: 90_000 },
  { class: 1, quirks: ["no-transitions", "refuses-repeat"] },
];
const INVENTORY = {
  defaults: { pollSeconds: 60, staggerSeconds: 3 },
  scenes: {
    open: { target: "all", power: "on", input: "31" },
    close: { target: "all", power: "off" },
  },
  hours: [{
    name: "Galleries",
    timezone: ZONE,
    open: "open",
    closed: "close",
    week: { "tue-fri": "10:00-18:00", "sat,sun": ["10:00-13:00", "14:00-04:00"] },
    dates: Object.fromEntries(HOLIDAYS.map((date) => [date, null])),
    leadMinutes: LEAD_MS / MINUTE,
  }],
};

/** The same hours as instants, worked out apart from the program's own way. Openings are even. */
function boundariesFrom(first, days) {
  return Array.from({ length: days }, (_, day) => Temporal.PlainDate.from(first).add({ days: day }))
    .filter((date) => date.dayOfWeek !== 1 && !HOLIDAYS.includes(date.toString().slice(5)))
    .flatMap((date) =>
      (date.dayOfWeek < 6 ? [10, 18] : [10, 13, 14, 28]).map((hours, index) =>
        date.toPlainDateTime().add({ hours }).toZonedDateTime(ZONE).epochMilliseconds -
        (index % 2 ? 0 : LEAD_MS)
      )
    );
}

/**
 * Runs a venue for `days` from before the clocks go forward, under every kind of trouble. Throws at
 * the first broken promise, and returns how much of each kind it has seen. `meddle` may spoil it.
 */
export async function simulateYear({ seed, days, meddle }) {
  const { random, pick } = seeded(seed);
  await using hub = await new HubRig("2026-03-26T05:00Z", MEMBERS, INVENTORY, { beatMs: 20_000 })
    .boot();
  const { clock, units } = hub;
  const boundaries = boundariesFrom("2026-03-20", days + 45);
  const periodAt = (at) => {
    const index = boundaries.findLastIndex((boundary) => boundary <= at);
    return { isOpen: index % 2 === 0, since: boundaries[index] };
  };
  const seen = {};
  const count = (what) => seen[what] = (seen[what] ?? 0) + 1;
  const story = [];
  const tell = (text) =>
    story.push(`${new Date(clock.now()).toISOString()} ${text}`) > 12 && story.shift();
  const expect = (isSo, name, complaint) => {
    if (isSo) return;
    tell(`${name}: ${complaint}`);
    const history = hub.site?.history.query({ projectors: [name], limit: 8 }) ?? [];
    assert.fail(
      [...story, ...history.map((one) => `${new Date(one.at).toISOString()} ${describeEntry(one)}`)]
        .join("\n"),
    );
  };
  /** When each was last out of order: the hub or its clock, and the channel. */
  const troubleAt = { hub: clock.now(), channel: 0, ahead: 0 };
  const records = units.map((unit, index) => ({
    unit,
    name: `P${index + 1}`,
    touchedAt: 0,
    operated: { at: 0 },
    heldUntil: 0,
    unpluggedAt: 0,
    rightAt: 0,
    strikes: [],
  }));
  const endings = [];
  const later = (ms, end) => endings.push({ at: clock.now() + ms, end });
  const minutes = (least, most) => (least + random() * (most - least)) * MINUTE;

  for (const record of records) {
    const { unit, name } = record;
    unit.onArrival = ({ line, reply }) => {
      if (!line.startsWith("%1POWR ") || line.endsWith("?") || reply !== "OK") return;
      const now = clock.now();
      if (now - record.operated.at < 4 * MINUTE) return;
      const { isOpen, since } = periodAt(now + hub.skewMs);
      const isOff = line.endsWith("0");
      count(isOff ? "switched off" : "switched on");
      if (!isOff) record.strikes.push(now);
      expect(
        isOpen !== isOff || now + hub.skewMs - since < 3 * MINUTE,
        name,
        `${line} against its hours`,
      );
      expect(hub.skewMs >= 0, name, `${line} by a clock that is behind`);
      // A clock that is ahead ends holds and overrides, and cannot be told from a true one.
      if (hub.skewMs > 0) return;
      expect(now >= record.heldUntil, name, `${line} while held`);
      expect(
        record.operated.at < since || troubleAt.ahead > since,
        name,
        `${line} against an operator`,
      );
      if (isOff) expect(now - since < GRACE_MS + 3 * MINUTE, name, "switched off late");
    };
  }

  const stopHub = async (ms) => {
    if (!hub.site) return;
    await (random() < 0.8 ? hub.crash() : hub.stop());
    later(ms, () => hub.boot());
  };
  const cutMains = ({ unit }, ms) => {
    if (unit.wire) return;
    hub.mains(unit, false);
    later(ms, () => hub.mains(unit, true));
  };
  const canOperate = () => hub.site && hub.skewMs === 0;
  const TROUBLES = {
    "mains cut": () => cutMains(pick(records), minutes(3, 90)),
    "power cut": (
      ms = minutes(3, 300),
    ) => (records.forEach((one) => cutMains(one, ms)), stopHub(ms)),
    "crash": () => stopHub(minutes(0, 20)),
    async "clock step"() {
      if (hub.skewMs !== 0 || clock.now() - troubleAt.hub < GRACE_MS) return;
      const isBoot = random() < 0.5;
      if (isBoot) await hub.crash();
      hub.skewMs = pick([-15 * HOUR, -2 * HOUR, 30 * 24 * HOUR]);
      if (isBoot) await hub.boot();
      later(minutes(2, 60), () => hub.skewMs = 0);
    },
    "reload": () => hub.edit(({ projectors }) => pick(projectors).notes = String(random())),
    async "operator"(record = pick(records), action = pick([ON, OFF, BLANK])) {
      if (!canOperate()) return;
      const isSamePeriod = record.operated.at >= periodAt(clock.now()).since;
      record.touchedAt = clock.now();
      record.operated = {
        at: clock.now(),
        on: action === BLANK ? isSamePeriod ? record.operated.on : undefined : action.on,
      };
      await hub.give(action, record.name);
    },
    "remote"(record = pick(records)) {
      if (record.unit.wire) return;
      record.touchedAt = clock.now();
      record.unit.device.switchPower(record.unit.device.power === "standby");
    },
    async "hold"(record = pick(records), ms = minutes(30, 300)) {
      if (!canOperate()) return;
      record.heldUntil = clock.now() + ms;
      await hub.mark("hold", ms, record.name);
    },
    "channel down"() {
      hub.refusal = {};
      later(minutes(1, 200), () => hub.refusal = undefined);
    },
  };

  const standing = new Set();
  function check() {
    const now = clock.now();
    if (!hub.site || hub.skewMs !== 0) troubleAt.hub = now;
    if (hub.skewMs > 0) troubleAt.ahead = now;
    if (hub.refusal) troubleAt.channel = now;
    for (const { kind, state, subject, detail } of hub.told.splice(0)) {
      count(`alert: ${kind}`);
      if (kind !== "hours") continue;
      tell(`${state} ${subject} ${detail}`);
      const key = `${subject} ${detail.split(" ")[2]}`;
      expect(standing.has(key) === (state === "clear"), subject, `told twice: ${state} ${detail}`);
      standing[state === "begin" ? "add" : "delete"](key);
    }
    const { isOpen, since } = periodAt(now);
    for (const record of records) {
      const { unit, name, touchedAt, operated, heldUntil } = record;
      if (unit.wire) record.unpluggedAt = now;
      const isRight = ["on", "warming"].includes(unit.device.power) === isOpen;
      const isExplained = now < heldUntil || (operated.at >= since && operated.on === !isOpen);
      if (isRight || isExplained || (unit.wire && !isOpen)) record.rightAt = now;
      const calmSince = Math.max(since, troubleAt.hub, record.unpluggedAt, heldUntil);
      const isFree = touchedAt < since - 3 * MINUTE && now - calmSince >= GRACE_MS;
      const hasTriesLeft = record.strikes.filter((at) => at >= since).length < 3;
      const isDue = isOpen ? hasTriesLeft : calmSince === since && troubleAt.hub < since - GRACE_MS;
      if (isFree && isDue) {
        expect((count("checked"), isRight), name, `not ${isOpen ? "on" : "off"} in time`);
      }
      if (now - Math.max(since, record.rightAt, troubleAt.hub, troubleAt.channel) < 9 * MINUTE) {
        continue;
      }
      count("minutes of mismatch");
      expect(
        standing.has(`${name} ${isOpen ? "on" : "off"}`),
        name,
        "a lasting mismatch was not told",
      );
    }
  }

  for (const end = clock.now() + days * 24 * HOUR; clock.now() < end;) {
    // Troubles crowd around the boundaries, where they matter most, and come at any instant.
    const isNear = periodAt(clock.now() + 2 * MINUTE).since > clock.now() - 2 * MINUTE;
    await clock.advance(random() * (isNear ? 20_000 : 2 * MINUTE));
    if (random() < (isNear ? 0.03 : 0.008)) {
      const trouble = pick(Object.keys(TROUBLES));
      count(trouble);
      tell(trouble);
      check();
      await TROUBLES[trouble]();
    }
    check();
    for (const ending of endings.filter(({ at }) => at <= clock.now())) {
      endings.splice(endings.indexOf(ending), 1);
      await ending.end();
    }
    meddle?.(hub);
    for (const unit of units) unit.dials.length = 0;
    hub.tries.length = 0;
  }
  return seen;
}
