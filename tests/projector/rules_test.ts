import assert from "node:assert/strict";
import { OUTCOMES } from "../../src/projector/commands/outcomes.ts";
import { refuse, reword, swallow } from "../support/bad_wires.ts";
import { BLANK, FREEZE, input, LOUDER, OFF, ON, rig } from "../support/rig.ts";

const lit = (...quirks) => ({ power: "on", quirks });
const raw = (line) => ({ kind: "raw", line });
const THAW_IF_ABLE = { kind: "freeze", on: false, ifAble: true };
const CUE = { sendWithinMs: 3000 };

/** Gives a command, cancels it after `ms`, and returns it as it ended. */
async function cancelAfter({ give, clock, fleet, outcomes }, action, ms) {
  const given = await give(action);
  await clock.advance(ms);
  await fleet.cancel([given.current()[0].id]);
  return (await outcomes(given))[0];
}

/** A case that does something to the unit, and then gives one command. */
const after = (spoil, action, terms) => ({ unit, run }) => (spoil(unit), run(action, terms));
const just = (action) => ({ run }) => run(action);

/** For each rule: the projector, what is done, and the outcome with its detail. */
const CASES = {
  "withdrawn-unsent": [{}, async (world) => {
    await world.run(ON);
    return cancelAfter(world, { kind: "volume", channel: "speaker", up: true }, 500);
  }, /^cancelled: cancelled by operator$/],
  "disabled": [{ config: { enabled: false } }, just(ON), /^failed: it is disabled/],
  "blind-lost": [
    lit(),
    after((unit) => swallow(unit, /SVOL/), LOUDER),
    /^unknown: .*not sent again/,
  ],
  "blind-unclear": [
    lit(),
    after((unit) => reword(unit, /SVOL/, "Hello"), LOUDER),
    /^unknown: .*"Hello"/,
  ],
  "raw-answered": [lit(), just(raw("%1POWR ?")), /^confirmed: %1POWR=1$/],
  "raw-refused": [lit(), just(raw("%1ABCD ?")), /^failed: %1ABCD=ERR1/],
  "blind-refused": [
    lit(),
    after((unit) => refuse(unit, /SVOL/, "%2SVOL=ERR2"), LOUDER),
    /^failed: .*ERR2/,
  ],
  "blind-accepted": [lit(), just(LOUDER), /^confirmed: null$/],
  "blind-not-ok": [
    lit(),
    after((unit) => reword(unit, /SVOL/, "%2SVOL=7"), LOUDER),
    /^unknown: the reply was not OK/,
  ],
  "picture-shown": [lit("sound-opens-shutter"), async ({ run, unit }) => {
    unit.device.spec.manufacturer = "Acme";
    await run(BLANK);
    return run({ kind: "mute", part: "audio", on: false });
  }, /^failed: .*the picture came back/],
  "read-back": [lit(), just(BLANK), /^confirmed: null$/],
  "already-so": [{ quirks: ["refuses-repeat"] }, just(OFF), /^confirmed: it was so already/],
  "picture-only": [lit("no-sound"), just(BLANK), /^confirmed: picture only/],
  "eco-standby": [lit("eco-standby"), just({ ...OFF, settle: true }), /^confirmed: .*eco standby/],
  "still-cooling": [
    { ...lit(), coolDownMs: 300_000 },
    just({ ...OFF, settle: true }),
    /^confirmed: still cooling$/,
  ],
  "fell-back": [
    { quirks: ["lamp-fails"] },
    just({ ...ON, settle: true }),
    /^failed: it began to light/,
  ],
  "withdrawn-sent": [
    lit("slow-input"),
    (world) => cancelAfter(world, input("31"), 1000),
    /^unknown: .*had been sent/,
  ],
  "link-lost-sent": [
    lit(),
    after((unit) => {
      unit.tamper = (reply) =>
        reply.endsWith("=OK") ? (unit.wire = "refuse", Promise.reject()) : undefined;
    }, BLANK),
    /^unknown: connection refused/,
  ],
  "unreachable": [{ wire: "refuse" }, just(ON), /^failed: connection refused/],
  "overdue-sent": [
    { warmUpMs: 200_000 },
    just({ ...ON, settle: true }),
    /^unknown: still warming up/,
  ],
  "overdue": [
    lit(),
    after((unit) => refuse(unit, /AVMT 31/, "%1AVMT=ERR3"), BLANK),
    /^expired: still busy after 180 s/,
  ],
  "too-late": [
    lit(),
    after((unit) => refuse(unit, /AVMT 31/, "%1AVMT=ERR3"), BLANK, CUE),
    /^expired: .*after 3 s, which is too late/,
  ],
  "too-late-sent": [lit(), async ({ run, unit }) => {
    swallow(unit, /AVMT 31/, 1);
    const command = await run(BLANK, CUE);
    assert.deepEqual(unit.sets(), [], "a cue that was lost is not sent again after its time");
    return command;
  }, /^unknown: .*too late to send again/],
  "went-dark": [lit("slow-input"), async ({ give, clock, unit, outcomes }) => {
    const given = await give(input("31"));
    await clock.advance(500);
    unit.device.reboot();
    return (await outcomes(given))[0];
  }, /^unknown: projector went to standby/],
  "cooling": [
    lit(),
    async ({ run }) => (await run(OFF), run(BLANK)),
    /^failed: projector is cooling down/,
  ],
  "in-standby": [{}, just(BLANK), /^failed: projector is in standby/],
  "harmful-repeat": [{ quirks: ["eco-on-second-off"] }, just(OFF), /^confirmed: it was so already/],
  "cannot-freeze": [
    { ...lit(), class: 1 },
    just(THAW_IF_ABLE),
    /^confirmed: it needs PJLink Class 2/,
  ],
  "impossible": [lit(), just(input("SCART")), /^failed: no input is called "SCART"/],
  "refused-for-now": [
    lit(),
    after((unit) => refuse(unit, /AVMT 31/, "%1AVMT=ERR3", 1), BLANK),
    /^confirmed: null$/,
  ],
  "refused-freeze": [
    lit(),
    after((unit) => refuse(unit, /FREZ/, "%2FREZ=ERR1"), THAW_IF_ABLE),
    /^confirmed: .*ERR1/,
  ],
  "refused": [lit(), just(input("59")), /^failed: .*no such input/],
  "fails-to-light": [
    { errors: "020000", quirks: ["failure-after-on"] },
    just(ON),
    /^failed: .*ERR4.*lamp error/,
  ],
  "ignored-in-change": [
    { quirks: ["early-on"] },
    async ({ run }) => (await run(ON), run(input("31"))),
    /^confirmed: null$/,
  ],
  "unreadable": [
    lit("no-signal-busy"),
    just(input("32")),
    /^confirmed: accepted; cannot be read back/,
  ],
  "ignored": [lit("ignores-commands"), just(BLANK), /^failed: the projector said OK/],
  "lost-for-now": [lit(), after((unit) => swallow(unit, /AVMT 31/, 1), BLANK), /^confirmed: null$/],
  "deaf-to-freeze": [
    lit("silent-class2"),
    async ({ read, run }) => (await read("info"), run(THAW_IF_ABLE)),
    /^confirmed: .*does not answer Class 2/,
  ],
  "deaf-to-class-2": [
    lit("silent-class2"),
    async ({ read, run }) => (await read("info"), run(FREEZE)),
    /^unknown: .*does not answer Class 2/,
  ],
  "lost": [lit(), after((unit) => swallow(unit, /AVMT 31/), BLANK), /^unknown: no reply/],
};

for (const rule of Object.keys(OUTCOMES)) {
  Deno.test(`rule ${rule}`, async () => {
    const [spec, act, expected] = CASES[rule];
    const world = await rig([spec], { polling: false });
    const command = await act(world);
    await world.clock.advance(1000);
    assert.match(`${command.state}: ${command.detail}`, expected);
    if (OUTCOMES[rule][0] !== "again") assert.equal(command.rule, rule);
    assert.ok(world.traffic.some(({ text }) => text.endsWith(`by rule ${rule}`)), "it is traced");
  });
}
