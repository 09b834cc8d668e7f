import assert from "node:assert/strict";
import { Connections } from "../../src/gateways/connections.ts";
import { parseInventory } from "../../src/inventory/mod.ts";
import { controller, desk, hubWith, packet, TOKEN } from "../support/gateways.ts";
import { eventually } from "../support/workspace.ts";

const OTHER = "fedcba9876543210-other";
const gatewaysOf = (gateways) =>
  parseInventory(JSON.stringify({ projectors: [{ name: "A", host: "192.0.2.1" }], gateways }), "f")
    .inventory.gateways;

Deno.test("a gateway with an unknown key, an empty bound or an empty password stays shut", () => {
  const sound = {
    osc: { listen: 1 },
    pjlink: { listen: { "127.0.0.2": "A" } },
    http: { listen: 2, tokens: [{ name: "a", token: TOKEN }] },
  };
  for (
    const [kind, slip, cause] of [
      ["osc", { targets: [] }, /"targets" is empty/],
      ["osc", { targets: [" "] }, /"targets" is empty/],
      ["osc", { targets: null }, /"targets" is empty/],
      ["osc", { allow: [] }, /"allow" is empty/],
      ["osc", { targts: "A" }, /unknown key "targts". Did you mean "targets"/],
      ["pjlink", { pasword: "x" }, /unknown key "pasword"/],
      ["pjlink", { password: "" }, /"password" is empty/],
      ["pjlink", { passwordFile: "" }, /"passwordFile" is empty/],
      ["http", { cert: "", key: "" }, /"cert" is empty/],
      ["http", { tokens: [] }, /"tokens" is empty/],
      ["osc", { "#note": "x" }, /^$/],
    ]
  ) {
    const all = gatewaysOf({ ...sound, [kind]: { ...sound[kind], ...slip } });
    for (const one of all) assert.match(one.problem ?? "", one.kind === kind ? cause : /^$/);
  }
});

Deno.test("a bound that stands one level too high shuts every gateway", () => {
  const [{ problem }] = gatewaysOf({ osc: { listen: 1 }, targets: ["A"] });
  assert.match(problem, /"targets" stands in "gateways"/);
});

Deno.test("an edit of a gateway opens it again with no trouble", async () => {
  await using work = await hubWith((listen) => ({ osc: { listen, targets: "Foyer" } }));
  work.edit(({ gateways }) => gateways.osc.targets = "all");
  using panel = await desk(work.ports[0]);
  await eventually(
    async () => (await panel.send("/pjconsole/group/hall/status"),
      panel.heard.includes("/pjconsole/group/hall/power on")),
  );
  assert.doesNotMatch(work.hub.err, /Cannot open/);
});

Deno.test("whatever is wrong with a token costs that token alone", () => {
  for (
    const [slip, cause] of [
      [
        { token: "hunter2" },
        /^The token "b" cannot be used: a token needs at least 16 characters$/,
      ],
      [{ token: `${OTHER} x` }, /no spaces/],
      [{ token: "" }, /is missing/],
      [{ name: "" }, /"name" is missing/],
      [{ targets: [] }, /"targets" is empty/],
      [{ targts: "A" }, /unknown key "targts"/],
      [{ targets: "B" }, /used: No projector matches "B"/],
      [{ access: "all" }, /"view" or "control"/],
    ]
  ) {
    const both = [{ name: "a", token: TOKEN }, { name: "b", token: OTHER, ...slip }];
    const [{ tokens, missing }] = gatewaysOf({ http: { listen: 2, tokens: both } });
    assert.deepEqual(tokens.map(({ name }) => name), ["a"]);
    assert.match(missing.join(), cause);
  }
  for (const twin of [{ name: "b", token: TOKEN }, { name: "a", token: OTHER }]) {
    const [{ tokens, missing }] = gatewaysOf({
      http: { listen: 2, tokens: [{ name: "a", token: TOKEN }, twin] },
    });
    assert.deepEqual([tokens, missing.length], [[], 2]);
  }
});

Deno.test("when a gateway is full, whoever holds most connections makes room", () => {
  const connections = new Connections(4);
  const ended = [];
  const add = (sender, id) => connections.add(sender, () => ended.push(id));
  for (const id of [1, 2, 3]) add("idle", id);
  assert.equal(connections.isFull, false);
  add("desk", 4);
  assert.deepEqual([connections.isFull, connections.makeRoomFor("idle")], [true, undefined]);
  assert.deepEqual([connections.makeRoomFor("desk"), ended, connections.isFull], [
    "idle",
    [1],
    false,
  ]);
  add("desk", 5);
  assert.equal(connections.makeRoomFor("desk"), undefined);
});

Deno.test("a token whose file changes is revoked with its stream, and the others go on", async () => {
  await using work = await hubWith((listen) => ({
    http: { listen, tokens: [{ name: "a", token: TOKEN }, { name: "b", tokenFile: "token" }] },
  }));
  const call = (token, path, method = "GET") =>
    fetch(`http://127.0.0.1:${work.ports[0]}/api/v1/${path}`, {
      method,
      headers: { authorization: `Bearer ${token}` },
    });
  const statusOf = async (...args) => {
    const response = await call(...args);
    await response.body?.cancel();
    return response.status;
  };
  work.write("token", OTHER);
  await eventually(async () =>
    await statusOf(OTHER, "scenes") === 200 ||
    void await new Promise((done) => setTimeout(done, 300))
  );
  for (let turn = 0; turn < 40; turn++) assert.equal(await statusOf(TOKEN, "events", "HEAD"), 200);
  const [stays, goes] = await Promise.all([call(TOKEN, "events"), call(OTHER, "events")]);
  work.write("token", `${OTHER}-new`);
  await assert.rejects(goes.text());
  assert.deepEqual([await statusOf(OTHER, "scenes"), await statusOf(`${OTHER}-new`, "scenes")], [
    401,
    200,
  ]);
  await work.run("mute", "Hall A");
  let heard = "";
  for await (const text of stays.body.pipeThrough(new TextDecoderStream())) {
    if ((heard += text).includes("event: command")) break;
  }
  assert.match(heard, /event: command/);
  assert.equal(await (await call(TOKEN, "targets/@hall/mute")).text(), "mixed");
  assert.equal(await (await call(TOKEN, "targets/@hall/power")).text(), "on");
  const wrong = await call(TOKEN, "targets/all/mute", "DELETE");
  assert.deepEqual([wrong.status, wrong.headers.get("allow")], [405, "GET, HEAD, POST"]);
  await wrong.body.cancel();
});

Deno.test("idle connections shut no desk out, and what is dropped is a trouble", async () => {
  await using work = await hubWith((listen) => ({
    osc: { listen, allow: ["127.0.0.1", "127.0.0.9"] },
  }));
  const { connect } = await import("node:net");
  const open = (localAddress) =>
    new Promise((resolve) => {
      const socket = connect({ host: "127.0.0.1", port: work.ports[0], localAddress }, () =>
        resolve(socket));
      socket.on("error", () => {});
    });
  const sockets = await Promise.all(Array(64).fill("127.0.0.9").map(open));
  sockets.push(await open("127.0.0.1"));
  sockets.at(-1).write(new Uint8Array([...packet("/pjconsole/all/mute"), 0xc0]));
  await eventually(() => work.units[1].device.mute.video);
  for (const socket of sockets) socket.destroy();
  assert.match(
    (await work.run("check", "Hall A")).out,
    /WARNING - The osc gateway has dropped what 127.0.0.9 sent/,
  );
  using stranger = await desk(work.ports[0], "127.0.0.8");
  await eventually(async () => {
    await stranger.send("/pjconsole/all/off");
    return work.hub.err.includes('127.0.0.8 sent: it is not in "allow"');
  });
});

Deno.test("a pass-through is there only while its projector is, and never serves the hub itself", async () => {
  await using work = await hubWith(
    (a, b) => ({ pjlink: { listen: { [a]: "Foyer", [b]: "Hall B" } } }),
    {
      rest: { defaults: { pollSeconds: 0.2 } },
    },
  );
  const [, hallB, foyer] = work.units;
  const isThere = () =>
    controller(work.ports[0]).then((one) => (one[Symbol.dispose](), true), () => false);
  using panel = await controller(work.ports[0]);
  await panel.next();
  foyer.unplug();
  assert.deepEqual([await panel.next(), await isThere()], [undefined, false]);
  foyer.plugIn();
  await eventually(isThere);

  work.edit(({ projectors }) =>
    Object.assign(projectors[1], { host: "localhost", port: work.ports[1] })
  );
  await eventually(() => work.hub.err.includes("leads to the hub's own pass-through"));
  assert.deepEqual([(await work.run("volume", "up", "Hall B")).code, hallB.sets()], [1, []]);
});

Deno.test("a gateway that is in doubt takes no connection and is a trouble, while the others serve", async () => {
  await using work = await hubWith((a, listen) => ({
    pjlink: { listen: { [a]: "Foyer" }, pasword: "panel" },
    osc: { listen },
  }));
  await assert.rejects(controller(work.ports[0]), Deno.errors.ConnectionRefused);
  assert.match(work.hub.err, /Cannot open the pjlink gateway .*unknown key "pasword"/);
  using panel = await desk(work.ports[1]);
  await panel.send("/pjconsole/projector/foyer/status");
  await panel.hears("/pjconsole/projector/foyer/power standby");
});
