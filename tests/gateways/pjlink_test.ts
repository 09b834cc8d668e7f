import assert from "node:assert/strict";
import * as fc from "fast-check";
import PJLink from "pjlink";
import { answerQuery } from "../../src/gateways/pjlink/answers.ts";
import { actionIn, foreseenError } from "../../src/gateways/pjlink/commands.ts";
import { md5Proof, parseRequest } from "../../src/pjlink/mod.ts";
import { Admission, isDefined, linesFrom } from "../../src/pjlink/projector_side.ts";
import { controller, hubWith } from "../support/gateways.ts";
import { BLANK, FREEZE, OFF, ON, rig } from "../support/rig.ts";
import { eventually } from "../support/workspace.ts";

const LIT = { power: "on", input: "31" };
const asker = ({ fleet, clock }) => (line, ...members) => {
  const { projectors } = fleet.snapshot();
  return answerQuery(
    parseRequest(line),
    members.map((index) => projectors[index]),
    members.length > 1 ? "hall" : undefined,
    clock.now(),
  );
};

Deno.test("a query is answered as the projector would, and what is not known is ERR3", async () => {
  const base = await rig([{ ...LIT, lampHours: [7, 8] }, { class: 1 }, {
    wire: "refuse",
  }], { settleMs: 20_000 });
  const ask = asker(base);
  const table = {
    "%1POWR ?": ["1", "0", "ERR3"],
    "%1INPT ?": ["31", "ERR3", "ERR3"],
    "%1AVMT ?": ["30", "ERR3", "ERR3"],
    "%1ERST ?": ["000000", "000000", "ERR3"],
    "%1LAMP ?": ["7 1 8 1", "1234 0", "ERR3"],
    "%1INST ?": ["11 31 32 51", "11 31 32 51", "ERR3"],
    "%1CLSS ?": ["2", "1", "ERR3"],
    "%2INNM ?31": ["HDMI1", "ERR1", "ERR3"],
    "%2INNM ?59": ["ERR2", "ERR1", "ERR3"],
    "%2IRES ?": ["1920x1080", "ERR1", "ERR3"],
    "%2FREZ ?": ["0", "ERR1", "ERR3"],
    "%2SVOL ?": ["ERR2", "ERR2", "ERR2"],
  };
  for (const [line, answers] of Object.entries(table)) {
    assert.deepEqual([0, 1, 2].map((index) => ask(line, index)), answers, line);
  }
  base.unit.wire = "drop";
  await base.clock.advance(12_000);
  assert.equal(ask("%1POWR ?", 0), "ERR3");
});

Deno.test("a group is one projector, and answers from the members that are known", async () => {
  const base = await rig([
    { ...LIT, errors: "010020", lampHours: [10, 20], filterHours: 7 },
    { ...LIT, input: "32", errors: "100010", lampHours: [900], inputs: { 32: "A", 12: "B" } },
    { class: 1, quirks: ["no-lamp"] },
    { wire: "refuse" },
    { ...LIT, input: "32" },
  ], { settleMs: 20_000 });
  Object.assign(base.units[0].device, { mute: { video: true, audio: true }, frozen: true });
  base.units[1].device.mute.audio = true;
  await base.clock.advance(40_000);
  for (
    const [line, members, answer] of [
      ["%1POWR ?", [0, 1], "1"],
      ["%1POWR ?", [0, 2], "0"],
      ["%1POWR ?", [0, 3], "1"],
      ["%1ERST ?", [0, 1], "110020"],
      ["%1ERST ?", [0, 3], "010021"],
      ["%1INPT ?", [0, 1, 4], "32"],
      ["%1INPT ?", [0, 2, 3], "31"],
      ["%1AVMT ?", [0, 1], "21"],
      ["%1AVMT ?", [0, 4], "30"],
      ["%1AVMT ?", [0, 2], "31"],
      ["%2FREZ ?", [0, 1], "0"],
      ["%2FREZ ?", [0, 2], "1"],
      ["%2FREZ ?", [2, 3], "ERR1"],
      ["%1LAMP ?", [0, 1, 2], "900 1"],
      ["%2FILT ?", [0, 1], "321"],
      ["%1INST ?", [0, 1], "11 12 31 32 51"],
      ["%1CLSS ?", [2, 0], "2"],
      ["%1NAME ?", [0, 1], "hall"],
    ]
  ) assert.equal(asker(base)(line, ...members), answer, `${line} of ${members}`);
});

Deno.test("what a projector lacks is ERR1, and a command that fails gives the true value back", async () => {
  const base = await rig([{ ...LIT, quirks: ["partial-class2", "ignores-commands"] }], {
    settleMs: 60_000,
  });
  const ask = (line) => asker(base)(line, 0);
  assert.deepEqual([ask("%2FREZ ?"), ask("%2SNUM ?")], ["ERR1", "ERR1"]);
  assert.equal(foreseenError(FREEZE, base.state(), base.clock.now()), "ERR1");
  const given = await base.give(BLANK);
  assert.equal(ask("%1AVMT ?"), "31");
  await base.outcomes(given);
  assert.equal(ask("%1AVMT ?"), "30");
});

Deno.test("a member that cannot follow a toggle does not count, and one that is deaf for a moment does", async () => {
  const base = await rig([LIT, { ...LIT, quirks: ["blank-only"] }, { errors: "020000" }, {
    ...LIT,
    quirks: ["deaf-after-input"],
  }], { settleMs: 20_000 });
  const ask = asker(base);
  await base.outcomes(await base.give({ ...BLANK, part: "video" }, ["P1", "P2"]));
  assert.deepEqual([ask("%1AVMT ?", 0, 1), ask("%1AVMT ?", 1), ask("%1POWR ?", 0, 2)], [
    "11",
    "30",
    "1",
  ]);
  await base.give({ kind: "input", input: "32" }, ["P4"]);
  await base.clock.advance(7000);
  assert.deepEqual([!!base.state(3).quiet, ask("%1INPT ?", 3)], [true, "32"]);
});

Deno.test("the old power is never read back while a change is pending", async () => {
  const base = await rig([{ warmUpMs: 5000, coolDownMs: 5000, latencyMs: 300 }], {
    settleMs: 20_000,
  });
  const seen = [];
  for (const [action, steps] of [[ON, 200], [OFF, 30], [ON, 400]]) {
    await base.give(action);
    for (let step = 0; step < steps; step++, await base.clock.advance(50)) {
      const power = asker(base)("%1POWR ?", 0);
      if (power !== seen.at(-1)) seen.push(power);
    }
  }
  assert.deepEqual(seen, ["3", "1", "2", "3", "1"]);
});

Deno.test("what would fail at once gets its error", async () => {
  const base = await rig([LIT, {}, { ...LIT, class: 1 }, { wire: "refuse" }], { settleMs: 20_000 });
  const errors = (line) => {
    const action = actionIn(parseRequest(line));
    return base.fleet.snapshot().projectors.map((state) =>
      action ? foreseenError(action, state, base.clock.now()) ?? "OK" : "ERR2"
    ).join(" ");
  };
  assert.equal(errors("%1POWR 1"), "OK OK OK ERR3");
  assert.equal(errors("%1AVMT 31"), "OK ERR3 OK ERR3");
  assert.equal(errors("%1INPT 59"), "ERR2 ERR2 ERR2 ERR3");
  assert.equal(errors("%2FREZ 1"), "OK ERR3 ERR1 ERR3");
  for (const line of ["%1POWR 2", "%1INPT 3A", "%1NAME 1", "%1AVMT 41"]) {
    assert.match(errors(line), /^ERR2/);
  }
  await base.give(ON, ["P2"]);
  assert.equal(errors("%1INPT 32"), "OK OK OK ERR3");
});

Deno.test("no bytes, however split, get past the password or break a reply", async () => {
  const base = await rig([{ ...LIT, name: "講".repeat(60) }], { settleMs: 20_000 });
  const piece = fc.oneof(
    fc.constantFrom(
      "%1",
      "%2",
      "POWR",
      "NAME",
      "INNM",
      "INPT",
      " ",
      " ?",
      "1",
      "\r",
      "\n",
      "PJLINK 2",
      "0".repeat(32),
    ),
    fc.string({ unit: "binary", maxLength: 3 }),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(piece, { size: "medium" }),
      fc.integer({ min: 1, max: 9 }),
      async (pieces, size) => {
        let bytes = new TextEncoder().encode(`${pieces.join("")}\r%1NAME ?`);
        const read = (buffer) => {
          const part = bytes.subarray(0, size);
          buffer.set(part);
          bytes = bytes.subarray(size);
          return Promise.resolve(part.length || null);
        };
        const [locked, open] = [
          new Admission("secret", ["md5", "sha256"]),
          new Admission(undefined, []),
        ];
        let last;
        for await (const line of linesFrom({ read }, true)) {
          assert.notEqual(locked.hear(line).kind, "request");
          const { request } = open.hear(line);
          if (request && isDefined(request)) last = asker(base)(line, 0);
          assert.ok(!/[\r\n]/.test(last) && new TextEncoder().encode(last).length <= 128);
        }
        assert.equal(last, "講".repeat(42));
      },
    ),
    { seed: 3, numRuns: 500 },
  );
});

Deno.test("npm's pjlink controls a projector through the hub, with a password that is not the real one", async () => {
  await using work = await hubWith((a, b) => ({
    pjlink: { listen: { [a]: "Foyer", [b]: "@hall" }, password: "panel" },
  }));
  const [hallA, hallB, foyer] = work.units;
  const call = (port, password, method, ...args) =>
    new Promise((resolve) => {
      const client = new PJLink("127.0.0.1", port, password);
      client[method](
        ...args,
        (
          error,
          value,
        ) => (client.disconnect(), resolve(error ? String(error.message ?? error) : value)),
      );
    });
  assert.equal(await call(work.ports[0], "panel", "getName"), "Foyer");
  assert.match(await call(work.ports[1], "hunter2", "getName"), /auth|password/i);
  await call(work.ports[0], "panel", "powerOn");
  await call(work.ports[0], "panel", "setInput", 3, 2);
  await call(work.ports[1], "panel", "setMute", true);
  await eventually(() =>
    foyer.device.input === "32" && hallA.device.mute.video && hallB.device.mute.video
  );
  assert.match((await work.run("history")).out, /power on by pjlink:127.0.0.1: confirmed/);

  using companion = await controller(work.ports[1]);
  const proof = md5Proof((await companion.next()).slice(9), "panel");
  assert.equal(await companion.ask(`${proof}%1ERST ?`), "%1ERST=010000");
  assert.equal(await companion.ask(`${proof}%2SVOL ?`), "%2SVOL=ERR2");
  assert.equal(await companion.ask("%1XYZZ 1"), "%1XYZZ=ERR1");
  assert.ok(!hallA.lines.some((line) => /XYZZ|SVOL/.test(line)));
  assert.doesNotMatch(work.hub.err, new RegExp(`panel|hunter2|${proof}`));
});

Deno.test("many controllers poll at no cost to the projector, and a bare string needs no greeting", async () => {
  await using work = await hubWith((a) => ({ pjlink: { listen: { [a]: "Hall B" } } }), {
    rest: { defaults: { pollSeconds: 600 } },
  });
  const [, unit] = work.units;
  const before = unit.lines.length;
  const answers = await Promise.all(Array.from({ length: 100 }, async () => {
    using one = await controller(work.ports[0]);
    return `${await one.next()} ${await one.ask("%1POWR ?")}`;
  }));
  assert.deepEqual([[...new Set(answers)], unit.lines.length], [["PJLINK 0 %1POWR=1"], before]);
  {
    using cue = await controller(work.ports[0]);
    await cue.send("%1AVMT 31");
  }
  await eventually(() => unit.device.mute.video);

  using flood = await controller(work.ports[0]);
  let count = 0;
  const reading = (async () => {
    while (await flood.next()) count++;
  })();
  for (let sent = 0; sent < 100; sent++) {
    await flood.send("%1POWR ?\r".repeat(1000)).catch(() => {});
  }
  await reading;
  assert.ok(count < 50_000, `${count} answers`);
  assert.equal((await work.run("unmute", "Hall B")).code, 0);
});
