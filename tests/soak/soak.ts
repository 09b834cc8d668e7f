import assert from "node:assert/strict";
import { runConsole } from "../../src/console/mod.ts";
import { sleep } from "../../src/platform/clock.ts";
import { QUIRKS } from "../../src/simulator/mod.ts";
import { Screen } from "../../src/terminal/mod.ts";
import { Painter } from "../../src/terminal/painter.ts";
import { Emulator } from "../support/emulator.ts";
import { seeded } from "../support/seeded.ts";
import { Audit } from "./audit.ts";

const STEP_MS = 100;
const KEYS = [
  ..."jjjkk  oooobbvmf++--<>rctl*gG",
  "x y",
  "i H D M I 1 enter",
  "i H D M I 2 enter",
  "escape",
  "enter escape",
  "tab h tab",
]
  .map((keys) => keys === " " ? [keys] : keys.split(" "));
const PASSING_QUIRKS = ["hung", "ignores-commands", "spurious-erra", "slow-replies"];

/** One projector for each lasting quirk, and some with none. */
function members({ random, pick }) {
  // One with `failure-on-warning` tells nothing that its row could be checked for.
  const others = [...PASSING_QUIRKS, "failure-on-warning"];
  const lasting = Object.keys(QUIRKS).filter((quirk) => !others.includes(quirk));
  return [...lasting.map((quirk) => [quirk]), ...Array(8).fill([])].map((quirks, index) => ({
    quirks,
    power: pick(["on", "standby"]),
    password: index % 3 === 0 || quirks[0] === "hangup-on-password" ? "right" : undefined,
    auth: pick([["md5"], ["sha256"]]),
    latencyMs: Math.ceil(random() * 40),
    warmUpMs: index % 10 === 9 ? 200_000 : 1000 + random() * 9000,
    config: { pollSeconds: 2, staggerSeconds: pick([0, 0.3]), inputs: {} },
  }));
}

/** A terminal that stalls and changes size, in front of an emulator. */
function moodyTerminal(clock) {
  const terminal = { size: { width: 100, height: 30 }, stalledUntil: 0, bell() {} };
  const emulator = terminal.emulator = new Emulator(terminal.size);
  const write = async (bytes) => {
    while (clock.ticks() < terminal.stalledUntil) await sleep(clock, STEP_MS);
    emulator.write(bytes.slice(0, 700));
    return Math.min(700, bytes.length);
  };
  const painter = new Painter({ write }, true, assert.fail);
  return Object.assign(terminal, {
    open: (listener) => terminal.listener = listener,
    paint: (render) => painter.paint(() => new Screen(terminal.size, render())),
    press: (keys) => keys.forEach((key) => terminal.listener.input([{ kind: "key", key }])),
    resize(size) {
      emulator.xterm.write("", () => emulator.xterm.resize(size.width, size.height));
      painter.forget();
      terminal.listener.resized(terminal.size = size);
    },
  });
}

/** Each starts a trouble on a projector, and returns what ends it. */
const TROUBLES = [
  ...PASSING_QUIRKS.map(
    (quirk) => ({ device }) => (device.quirks.add(quirk), () => device.quirks.delete(quirk)),
  ),
  function resetInMidReply(unit, _world, { random }) {
    const cut = (reply, peer) =>
      peer.write(new TextEncoder().encode(reply.slice(0, 8))).then(() => unit.hangUp());
    unit.tamper = (reply, peer) => random() < 0.4 ? cut(reply, peer) : undefined;
    return () => unit.tamper = undefined;
  },
  function reboot(unit, world) {
    world.plug(unit, false);
    unit.device.reboot();
    return () => world.plug(unit, true);
  },
  function changePassword({ device }) {
    device.password = "changed";
    return () => device.password = device.spec.password;
  },
  function fault({ device }, _world, { pick }) {
    device.setErrors(pick(["000000", "000000", "010000", "000020"]));
    return () => {};
  },
];

function rowPattern({ device }, index) {
  const { power, input, inputs, mute, quirks, errors } = device;
  const isNameless = quirks.has("silent-class2") || quirks.has("partial-class2");
  const isHidden = quirks.has("no-signal-busy") && !device.hasSignal;
  const source = isHidden ? "\\?" : isNameless ? "\\S+ \\d" : inputs[input];
  const video = quirks.has("no-sound") ? "(BLANK|VIDEO)" : "VIDEO";
  const word = mute.video ? (mute.audio ? "BLANK" : video) : mute.audio && "AUDIO";
  const picture = `ON +${source} ${word ? `(?=.*${word})` : "(?!.*(BLANK|VIDEO|AUDIO))"}`;
  const fault = { "000000": "ok", "010000": "lamp", "020000": "LAMP" }[errors] ?? "(FILTER|LAMP)";
  const isSecretive = power !== "on" && quirks.has("standby-busy");
  return new RegExp(
    `^ ..P${index + 1} +${power === "on" ? picture : "STANDBY +-"}.* ${
      isSecretive ? "\\?" : fault
    } `,
  );
}

/**
 * An operator presses keys for `minutes` while projectors and the terminal misbehave. Throws at the
 * first broken promise. `onMinute` hears of each minute that has passed.
 */
export async function soak(makeWorld, { seed, minutes, onMinute }) {
  const dice = seeded(seed);
  const { random, pick } = dice;
  const world = await makeWorld(members(dice));
  const { clock, fleet, units } = world;
  const audits = new Map(
    units.map((unit, index) => [`P${index + 1}`, new Audit(unit, `P${index + 1}`, clock)]),
  );
  const news = [];
  fleet.subscribe(({ commands = [] }) => {
    try {
      for (const command of commands) audits.get(command.projector).note(command);
    } catch (error) {
      news.push(error);
    }
  });
  const pass = async (ms) => {
    await world.wait(ms);
    if (news[0]) throw news[0];
    for (const audit of audits.values()) audit.check();
  };
  const terminal = moodyTerminal(clock);
  const stop = new AbortController();
  const running = runConsole({
    fleet,
    terminal,
    network: world.network,
    kiosk: false,
    signal: stop.signal,
  });

  const troubled = new Map();
  const startedAt = clock.ticks();
  for (let minute = 0; clock.ticks() < startedAt + minutes * 60_000; await pass(STEP_MS)) {
    const now = clock.ticks();
    if (now - startedAt >= (minute + 1) * 60_000) onMinute?.(++minute);
    if (random() < 0.5) terminal.press(pick(KEYS));
    if (random() < 0.01) terminal.stalledUntil = now + random() * 8000;
    if (random() < 0.02) {
      terminal.resize({
        width: 45 + Math.floor(random() * 150),
        height: 12 + Math.floor(random() * 40),
      });
    }
    const unit = pick(units);
    if (random() < 0.06 && !troubled.has(unit)) {
      troubled.set(unit, { end: pick(TROUBLES)(unit, world, dice), at: now + random() * 25_000 });
    }
    for (const [unit, { end, at }] of troubled) if (now >= at) troubled.delete(unit) && end();
  }

  for (const { end } of troubled.values()) end();
  terminal.stalledUntil = 0;
  terminal.resize({ width: 160, height: 300 });
  terminal.press(Array(4).fill("escape"));
  const isCalm = () =>
    audits.values().every(({ isSettled }) => isSettled) &&
    units.every(({ device }) => !device.isChanging);
  for (let seconds = 0; !isCalm(); seconds++, await pass(1000)) {
    assert.ok(seconds < 600, "a command never ended");
  }
  for (const { device } of units) if (device.isDeaf) device.reboot();
  // A connection that was made while it was deaf has yet to time out.
  await pass(6000);
  await world.until(fleet.read([...audits.keys()], "refresh"));
  await pass(5000);
  await terminal.emulator.write("");
  const rows = terminal.emulator.rows();
  for (const pattern of units.map(rowPattern)) {
    assert.ok(
      rows.some((row) => pattern.test(row)),
      `${pattern} is not on:\n${rows.slice(0, units.length + 2).join("\n")}`,
    );
  }

  stop.abort();
  await world.until(Promise.all([running, fleet.close()]));
  world.stopUnits();
  await pass(500);
  terminal.emulator.xterm.dispose();
  assert.deepEqual(world.open(), { sockets: 0, timers: 0 });
  const totals = { projectors: units.length, arrivals: 0, outcomes: {} };
  for (const { arrivals, outcomes } of audits.values()) {
    totals.arrivals += arrivals;
    for (const [state, count] of Object.entries(outcomes)) {
      totals.outcomes[state] = (totals.outcomes[state] ?? 0) + count;
    }
  }
  return totals;
}
