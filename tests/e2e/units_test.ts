import assert from "node:assert/strict";
import { eventually, testWith, Workspace } from "../support/workspace.ts";

Deno.test("without a hub, a swap shows in the outcome, status and check, until release", async () => {
  await using work = new Workspace();
  const [hall, lab] = work.fleet([
    { name: "Hall", power: "on", serial: "H1" },
    { name: "Lab", power: "on", serial: "L1" },
  ]);
  await work.run("info");
  [hall.device.spec.serial, lab.device.spec.serial] = ["L1", "H1"];
  const off = await work.run("off", "Lab", "--trace");
  assert.match(off.out, /Lab.*this unit last answered as Hall/);
  assert.match(off.err, /confirmed, by rule read-back/);
  assert.match((await work.run("status", "Lab")).out, /last answered as Hall/);
  assert.match((await work.run("check", "Lab")).out, /^PJLINK WARNING.*last answered as Hall/);
  await work.run("release", "Lab");
  assert.equal((await work.run("check", "Lab")).code, 0);
});

Deno.test("runs that start together share the stagger, for raw lines too", async () => {
  await using work = new Workspace();
  const servers = work.fleet(["A", "B", "C"].map((name) => ({ name })), {
    defaults: { staggerSeconds: 1 },
  });
  const strikes = [];
  for (const server of servers) {
    server.onArrival = ({ line, at }) => line === "%1POWR 1" && strikes.push(at);
  }
  await Promise.all([work.run("on", "A"), work.run("on", "B"), work.run("raw", "%1POWR 1", "C")]);
  assert.deepEqual(strikes.slice(1).map((at, index) => at - strikes[index] >= 990), [true, true]);
});

testWith(
  ["tmux"],
  "a console asks before a raw off, and hands over only when its commands have ended",
  async () => {
    await using work = new Workspace();
    const [hall] = work.fleet([{ name: "Hall", power: "on", coolDownMs: 600_000 }]);
    const tmux = work.console([], { width: 120 });
    await tmux.see(/direct[^]*Hall +ON/);
    tmux.type(":%1POWR 0\r");
    await tmux.see(/y +yes|\by\b.*\bn\b/);
    assert.deepEqual(hall.sets(), []);
    tmux.press("y");
    await tmux.see(/Hall +COOLING/);
    tmux.press("o");
    await tmux.see(/waits/);
    await work.serve();
    const polls = hall.lines.length;
    await eventually(() => hall.lines.length > polls + 30);
    await tmux.see(/direct/);
    hall.device.reboot();
    await tmux.see(/hub, 1 operator/);
    assert.equal(hall.device.strikes, 1);
  },
);
