import assert from "node:assert/strict";
import { Polls } from "../../src/projector/polling/polls.ts";
import { InternalErrors } from "../../src/site/internal_errors.ts";
import { PartRunner } from "../../src/site/parts.ts";
import { MINUTE } from "../support/hub_rig.ts";
import { hubAt, LIT } from "../support/opening_hours.ts";
import { BLANK, rig } from "../support/rig.ts";
import { chatServices } from "../support/services.ts";
import { eventually } from "../support/workspace.ts";

const boom = () => {
  throw new Error("boom");
};

/** Makes a method throw, until the result is called. */
function spoil(object, method) {
  object[method] = boom;
  return () => delete object[method];
}

const FAILURES = {
  "its start": () => boom(),
  "a start that waits": () => Promise.resolve().then(boom),
  "a timer": ({ clock }) => {
    clock.after(10, boom);
  },
  "a listener": ({ subscribe }) => {
    subscribe(boom);
  },
  "a listener of its fleet": ({ fleetOf }) => {
    fleetOf("part").subscribe(boom);
  },
  "a promise": ({ fail }) => {
    Promise.reject(new Error("boom")).catch(fail);
  },
};

for (const [where, fail] of Object.entries(FAILURES)) {
  Deno.test(`an error in ${where} restarts a part, and is a trouble for ten minutes`, async () => {
    const { clock, fleet, run } = await rig([LIT]);
    const ticks = [];
    let starts = 0;
    const part = {
      name: "the test",
      start(barrier) {
        const life = ++starts;
        barrier.clock.after(MINUTE, () => ticks.push(life));
        return (life === 1 && fail(barrier)) || { stop() {} };
      },
    };
    const runner = new PartRunner(part, { clock, fleet, errors: new InternalErrors(fleet, clock) });
    await runner.start();
    assert.equal((await run(BLANK)).state, "confirmed");
    await clock.advance(9 * MINUTE);
    assert.deepEqual(ticks, [2], "the timers of its first life are dead");
    assert.match(fleet.info.warnings.join(), /^Internal error in the test: boom/);
    await clock.advance(2 * MINUTE);
    assert.deepEqual([starts, fleet.info.warnings], [2, []]);
  });
}

Deno.test("a part that keeps failing is restarted ever more slowly, and not after it is stopped", async () => {
  const { clock, fleet } = await rig([]);
  const starts = [];
  const part = { name: "the test", start: () => (starts.push(clock.ticks()), boom()) };
  const runner = new PartRunner(part, { clock, fleet, errors: new InternalErrors(fleet, clock) });
  await runner.start();
  await clock.advance(40_000);
  await runner.stop();
  await clock.advance(MINUTE);
  assert.deepEqual(starts.slice(1).map((at, index) => at - starts[index]), [
    100,
    1000,
    5000,
    15_000,
    15_000,
  ]);
});

Deno.test("a hub whose hours fail tells of it, takes commands, and still closes once they are back", async () => {
  await using hub = await hubAt("11:58", [LIT]);
  await hub.until("11:59:30");
  const mend = spoil(hub.site.fleet, "catchUp");
  await hub.until("12:01");
  assert.match(hub.news().join(), /^begin hub: Internal error in the hours and the schedule: boom/);
  const blank = await hub.give(BLANK, "P1");
  await hub.clock.until(blank.done);
  assert.deepEqual([blank.current()[0].state, hub.powers()], ["confirmed", "on"]);
  mend();
  await hub.until("12:02");
  assert.equal(hub.powers(), "standby");
});

Deno.test("a hub whose alerts and history fail keeps its hours", async () => {
  await using hub = await hubAt("09:49", [{ errors: "010000" }]);
  const mends = [spoil(hub.site.history, "add"), spoil(hub.site.interventions, "isSilenced")];
  await hub.until("09:51");
  assert.equal(hub.powers(), "on");
  for (const mend of mends) mend();
  await hub.until("09:53");
  const news = hub.news().join("|");
  for (const text of ["P1: lamp warning", "error in history", "error in the alerts"]) {
    assert.ok(news.includes(text), news);
  }
});

Deno.test("an error in the work for one projector does not end its polling", async () => {
  await using hub = await hubAt("10:00", [LIT]);
  await hub.until("10:01");
  const { done } = Polls.prototype;
  Polls.prototype.done = boom;
  await hub.until("10:02").finally(() => Polls.prototype.done = done);
  assert.match(hub.troubles().join(), /^Internal error in the polling: boom/);
  hub.units[0].device.errors = "010000";
  await hub.until("10:03");
  assert.equal(hub.state().errors.lamp, "warning");
});

Deno.test("the heartbeat stops while the hours do not run, the clock is wrong, or the hub only looks", async () => {
  await using monitor = chatServices();
  let calls = 0;
  monitor.answer = () => (calls++, new Response("OK"));
  const heartbeat = { url: monitor.urlOf("ping"), everySeconds: 10 };
  await using hub = await hubAt("10:00", [LIT], { alerts: { heartbeat } });
  const originalFetch = globalThis.fetch;
  /** Whether a call is begun in the second half of a minute. */
  const beats = async () => {
    await hub.clock.advance(30_000);
    let isCalled = false;
    globalThis.fetch = (...args) => (isCalled = true, originalFetch(...args));
    await hub.clock.advance(30_000).finally(() => globalThis.fetch = originalFetch);
    return isCalled;
  };
  assert.equal(await beats(), true);
  await eventually(() => calls > 0);
  const mend = spoil(hub.site.fleet, "catchUp");
  assert.equal(await beats(), false);
  mend();
  hub.units[0].wire = "drop";
  assert.equal(await beats(), true, "a projector that is offline is still being polled");
  hub.skewMs = -60 * MINUTE;
  assert.equal(await beats(), false);
  hub.skewMs = 0;
  await hub.site.fleet.close();
  assert.equal(await beats(), false);
  await hub.crash();
  await hub.boot({ readOnly: true });
  assert.equal(await beats(), false);
  assert.match(hub.troubles().join(), /heartbeat.*read-only/);
});
