import assert from "node:assert/strict";
import { systemNetwork } from "../../src/client/mod.ts";
import { follow, LocalFleet } from "../../src/fleet/mod.ts";
import { AttachedFleet } from "../../src/hub/attached_fleet.ts";
import { Outbox } from "../../src/hub/outbox.ts";
import { HubServer } from "../../src/hub/server.ts";
import { frame, HEARTBEAT_MS, messagesOn } from "../../src/hub/wire.ts";
import { parseInventory } from "../../src/inventory/mod.ts";
import { systemClock, within } from "../../src/platform/clock.ts";
import { writeAll } from "../../src/platform/write_all.ts";
import { FakeClock } from "../support/fake_clock.ts";
import { BLANK } from "../support/rig.ts";
import { eventually, Workspace } from "../support/workspace.ts";

const HELLO = { version: 1, user: "raw", console: false, traffic: true };
const submission = { orders: [{ projectors: ["Hall"], action: BLANK }] };

async function hubIn(work, { clock = systemClock, history } = {}) {
  const hall = work.projector({ name: "Hall", power: "on", password: "hunter2" });
  const fleet = new LocalFleet(parseInventory(JSON.stringify([hall.entry]), "f").inventory, {
    network: systemNetwork(),
    history,
  });
  const server = new HubServer(fleet, clock);
  await server.listen(work.path("control"), "control");
  await server.listen(work.path("view"), "view");
  fleet.start();
  /** Writes to a socket, and returns what comes back until `isLast` or a hang-up. */
  const talk = async (socket, parts, isLast = () => false) => {
    using connection = await Deno.connect({ transport: "unix", path: work.path(socket) });
    const replies = [];
    try {
      for (const part of parts) {
        await writeAll(connection, typeof part === "string" ? part : frame(part));
      }
      for await (const message of messagesOn(connection, () => Infinity)) {
        if (replies.push(message) && isLast(message)) break;
      }
    } catch (error) {
      if (!/BrokenPipe|ConnectionReset/.test(error.name)) throw error;
    }
    return replies;
  };
  return {
    hall,
    fleet,
    talk,
    [Symbol.asyncDispose]: async () => (await fleet.close(), await server.close()),
  };
}

Deno.test("the hub itself refuses changes on the view socket, and late commands on any", async () => {
  await using work = new Workspace();
  await using hub = await hubIn(work);
  const errorOf = async (socket, call) =>
    (await hub.talk(socket, [HELLO, { id: 1, ...call }], ({ id }) => id)).at(-1).error;
  assert.match(await errorOf("view", { call: "submit", submission, at: Date.now() }), /read-only/);
  assert.match(await errorOf("view", { call: "cancel", ids: [1] }), /read-only/);
  assert.match(
    await errorOf("control", { call: "submit", submission, at: Date.now() - 60_000 }),
    /too late/,
  );
  assert.deepEqual(hub.hall.sets(), []);
  assert.equal(Deno.statSync(work.path("control")).mode & 0o777, 0o660);
});

Deno.test("garbage and other versions are hung up on, while others are served; no secret crosses", async () => {
  await using work = new Workspace();
  await using hub = await hubIn(work);
  assert.match(
    (await hub.talk("control", [{ ...HELLO, version: 99 }]))[0].error,
    /version 1 of the wire format/,
  );
  for (
    const garbage of [
      "\0\xff\n",
      "null\n",
      "x".repeat(5e6),
      '{"id":1,"call":"submit","submission":7}\n',
    ]
  ) {
    assert.ok(!(await hub.talk("control", [HELLO, garbage])).some(({ id }) => id));
  }
  const call = { id: 1, call: "submit", submission, at: Date.now() };
  const wire = JSON.stringify(
    await hub.talk(
      "control",
      [HELLO, call],
      ({ change }) => change?.commands?.[0].state === "confirmed",
    ),
  );
  assert.match(wire, /%1AVMT 31/);
  assert.doesNotMatch(wire, /hunter2|[0-9a-f]{32}/);
});

Deno.test("an attached fleet shows who gave a command, and counts the consoles", async () => {
  await using work = new Workspace();
  await using _hub = await hubIn(work);
  const attach = (user) =>
    AttachedFleet.connect(
      work.path("control"),
      { user, console: true, traffic: false },
      systemClock,
    );
  const first = await attach("first");
  const second = await attach("second");
  await (await follow(first, submission)).done;
  await eventually(() => second.snapshot().projectors[0].recent[0]?.by === "first");
  assert.equal(first.snapshot().info.operators, 2);
  await first.close();
  await eventually(() => second.snapshot().info.operators === 1);
  await second.close();
});

Deno.test("a stalled client first loses the traffic, then its connection", () => {
  let drops = 0;
  const outbox = new Outbox({ write: () => new Promise(() => {}) }, () => drops++);
  const megabyte = new Uint8Array(2 ** 20);
  for (let count = 0; count < 9; count++) outbox.send(megabyte);
  assert.deepEqual([outbox.isBehind, drops], [true, 0]);
  outbox.send(megabyte);
  assert.equal(drops, 1);
});

Deno.test("each client hears of a change once, on either socket", async () => {
  await using work = new Workspace();
  await using hub = await hubIn(work);
  const titles = { control: [], view: [] };
  const clients = [];
  for (const [socket, heard] of Object.entries(titles)) {
    const who = { user: "u", console: false, traffic: false };
    clients.push(await AttachedFleet.connect(work.path(socket), who, systemClock));
    clients.at(-1).subscribe(({ info }) =>
      info?.title && heard.push(`${info.title} ${info.readOnly}`)
    );
  }
  for (const title of ["a", "b"]) hub.fleet.setInfo({ title });
  await eventually(() => Object.values(titles).every((heard) => /^b/.test(heard.at(-1))));
  assert.deepEqual(titles, { control: ["a false", "b false"], view: ["a true", "b true"] });
  for (const client of clients) await client.close();
});

Deno.test("an idle hub sends a heartbeat, and a client gives up on one that sends none", async () => {
  await using work = new Workspace();
  const hurried = {
    ...systemClock,
    after: (ms, then) => systemClock.after(ms === HEARTBEAT_MS ? 10 : ms, then),
  };
  await using hub = await hubIn(work, { clock: hurried });
  await hub.fleet.close();
  let beats = 0;
  const isBeat = (message) => Object.keys(message).length === 0;
  await within(
    systemClock,
    10_000,
    hub.talk("control", [HELLO], (line) => isBeat(line) && ++beats === 3),
  );
  assert.equal(beats, 3);

  using mute = Deno.listen({ transport: "unix", path: work.path("mute") });
  const clock = new FakeClock();
  const attaching = AttachedFleet.connect(work.path("mute"), HELLO, clock);
  using connection = await mute.accept();
  await writeAll(connection, frame({ version: 1, snapshot: hub.fleet.snapshot() }));
  const client = await attaching;
  await clock.advance(5 * HEARTBEAT_MS);
  await eventually(() => !client.snapshot().info.connected);
  await client.close();
});

Deno.test("a command does not wait for the same client's query to history", async () => {
  await using work = new Workspace();
  const query = Promise.withResolvers();
  await using _hub = await hubIn(work, { history: () => query.promise });
  const client = await AttachedFleet.connect(work.path("control"), HELLO, systemClock);
  const answers = Promise.allSettled(
    Array.from({ length: 40 }, () => client.history({ limit: 1 })),
  );
  const following = await follow(client, submission);
  await following.done;
  query.resolve([]);
  assert.equal(following.current()[0].state, "confirmed");
  assert.equal((await answers).filter(({ status }) => status === "fulfilled").length, 32);
  await client.close();
});
