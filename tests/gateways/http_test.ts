import assert from "node:assert/strict";
import { Validator } from "@seriousme/openapi-schema-validator";
import * as v from "valibot";
import { appFor } from "../../src/gateways/http/app.ts";
import { eventStream } from "../../src/gateways/http/events.ts";
import { Tokens } from "../../src/gateways/http/tokens.ts";
import { gatewayTo } from "../support/gateway_rig.ts";
import * as schemas from "../../src/gateways/http/schemas.ts";
import { parseInventory } from "../../src/inventory/mod.ts";
import { controller, desk, hubWith, TOKEN } from "../support/gateways.ts";
import { BLANK, rig } from "../support/rig.ts";
import { eventually, testWith } from "../support/workspace.ts";

const [HALL_TOKEN, VIEW_TOKEN] = [`${TOKEN}-hall`, `${TOKEN}-view`];
const tokens = [
  { name: "deck", token: TOKEN, access: "control" },
  { name: "hall", token: HALL_TOKEN, access: "control", targets: ["@hall"] },
  { name: "board", token: VIEW_TOKEN },
];

/** A request by curl, as status, type and body. */
async function curl(work, request, token = TOKEN, ...more) {
  const [method, path] = request.split(" ");
  const auth = token ? ["-H", `Authorization: Bearer ${token}`] : [];
  const url = `${more.includes("--cacert") ? "https" : "http"}://127.0.0.1:${
    work.ports[0]
  }/api/v1${path}`;
  const { out } = await work.spawn(["curl", "-sgi", "-X", method, ...auth, ...more, url]).ended;
  const [head, body = ""] = out.replace(/^HTTP\/1.1 100.*\r\n\r\n/, "").split("\r\n\r\n");
  return {
    status: Number(head.split(" ")[1]),
    head,
    body,
    json: /json/.test(head) && JSON.parse(body),
  };
}

testWith(
  ["curl"],
  "the API reads from memory, commands, and answers as its document says",
  async () => {
    await using work = await hubWith((listen) => ({ http: { listen, tokens } }));
    const [hallA, hallB] = work.units;
    const timeless = (states) => states.map((state) => ({ ...state, seenAt: null }));
    const { json: all } = await curl(work, "GET /projectors");
    assert.deepEqual(timeless(all), timeless(await work.json("status")));
    assert.deepEqual(v.parse(v.array(schemas.projector), all), all);
    assert.equal((await curl(work, "GET /projectors?target=@hall&target=foyer")).json.length, 3);
    assert.equal((await curl(work, "GET /projectors/hall%20a/power")).body, "on");

    const queued = await curl(work, "POST /targets/@hall/mute?video=true", TOKEN, "--json", "{}");
    assert.deepEqual([queued.status, queued.json.length], [202, 2]);
    await eventually(async () =>
      (await curl(work, "GET /projectors/Hall%20B/mute")).body === "video"
    );
    const done = await curl(work, "POST /targets/Hall%20A/input/Lectern?wait=true");
    assert.deepEqual([done.status, v.parse(schemas.verdicts, done.json)], [
      200,
      await work.json("input", "Lectern", "Hall A"),
    ]);
    assert.equal(
      (await curl(work, "POST /scenes/dark?wait=true", HALL_TOKEN)).json[1].outcome,
      "confirmed",
    );
    assert.deepEqual([hallA.device.input, hallB.device.mute], ["32", { video: true, audio: true }]);
    const { json: entries } = await curl(work, "GET /history?since=1h&target=Hall%20B");
    assert.deepEqual(v.parse(schemas.entries, entries).flatMap(({ by }) => by ?? []), [
      "http:deck",
      "http:hall",
    ]);
    assert.deepEqual(await new Validator().validate((await curl(work, "GET /openapi.json")).json), {
      valid: true,
    });
    assert.doesNotMatch(JSON.stringify(entries) + work.hub.err, new RegExp(TOKEN));
  },
);

testWith(
  ["curl"],
  "what may not be done is a problem with its status, and changes nothing",
  async () => {
    await using work = await hubWith((listen) => ({ http: { listen, tokens } }));
    for (
      const [status, cause, request, ...rest] of [
        [401, /Bearer/, "GET /openapi.json", null],
        [401, /Bearer/, "GET /nothing", TOKEN.slice(0, -1)],
        [401, /Bearer/, "OPTIONS /projectors", null, "-H", "Origin: http://127.0.0.1"],
        [403, /only view/, "POST /targets/all/off", VIEW_TOKEN],
        [403, /reaches beyond/, "POST /scenes/open%20up", HALL_TOKEN],
        [404, /"Foyer". Did you mean "(Hall .|@hall)"/, "POST /targets/Foyer/on", HALL_TOKEN],
        [404, /Did you mean "Foyer"/, "GET /projectors/Foyr/power"],
        [404, /Did you mean "dark"/, "POST /scenes/drak"],
        [404, /no such route/, "POST /targets/all/raw/%251POWR%200"],
        [405, /takes a POST/, "GET /targets/all/off"],
        [400, /"wait" must be true or false/, "POST /targets/all/off?wait=soon"],
        [400, /is unknown/, "POST /targets/all/mute?vidoe=true"],
        [400, /must be up or down/, "POST /targets/all/volume/left"],
        [400, /not a span/, "GET /history?since=lately"],
        [400, /Authorization header/, `POST /targets/all/input/${TOKEN}`],
        [413, /body/, "POST /targets/all/off", TOKEN, "-d", "x".repeat(20_000)],
        [
          413,
          /body/,
          "POST /targets/all/off",
          TOKEN,
          "-d",
          "x".repeat(20_000),
          "-H",
          "Transfer-Encoding: chunked",
        ],
      ]
    ) {
      const answer = await curl(work, request, ...rest);
      assert.equal(answer.status, status, request);
      assert.match(v.parse(schemas.problem, answer.json).detail, cause);
      assert.match(answer.head, /application\/problem\+json/);
      assert.doesNotMatch(answer.head, /access-control/i);
    }
    assert.deepEqual((await curl(work, "GET /scenes", HALL_TOKEN)).json, [{
      name: "dark",
      projectors: ["Hall A", "Hall B"],
    }]);
    assert.doesNotMatch(
      (await curl(work, "GET /history", HALL_TOKEN)).body +
        (await curl(work, "GET /projectors", HALL_TOKEN)).body,
      /Foyer/,
    );
    assert.deepEqual(work.units.flatMap((unit) => unit.sets()), []);
  },
);

testWith(
  ["curl", "openssl"],
  "events stream over TLS within their token's targets, until it is withdrawn",
  async () => {
    await using work = await hubWith((listen) => ({
      http: { listen, tokens, cert: "cert.pem", key: "key.pem" },
    }));
    assert.match(work.hub.err, /Cannot open the http gateway .*cert.pem: no such file/);
    await work.spawn(
      "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=hub -addext subjectAltName=IP:127.0.0.1"
        .split(" "),
    ).ended;
    await eventually(async () =>
      (await curl(work, "GET /scenes", TOKEN, "--cacert", "cert.pem")).status === 200
    );
    const stream = work.spawn([
      "curl",
      "-sN",
      "--cacert",
      "cert.pem",
      "-H",
      `Authorization: Bearer ${HALL_TOKEN}`,
      `https://127.0.0.1:${work.ports[0]}/api/v1/events`,
    ]);
    await eventually(() => stream.out.startsWith('event: projectors\ndata: [{"name":"Hall A"'));
    await work.run("on", "Foyer");
    await work.run("mute", "Hall A");
    await eventually(() =>
      /event: projector\n.*"video":true/.test(stream.out) &&
      /event: command\n.*"confirmed"/.test(stream.out)
    );
    work.edit(({ gateways }) => gateways.http.tokens.splice(1, 1));
    assert.doesNotMatch((await stream.ended).out, /Foyer/);
    await eventually(async () =>
      (await curl(work, "GET /scenes", HALL_TOKEN, "--cacert", "cert.pem")).status === 401
    );
  },
);

testWith(
  ["curl"],
  "guesses and idle connections are bounded, and a good token still gets in",
  async () => {
    await using work = await hubWith((listen) => ({ http: { listen, tokens } }));
    const guess = async () =>
      (await fetch(`http://127.0.0.1:${work.ports[0]}/`).then((
        answer,
      ) => (answer.body.cancel(), answer))).status;
    await eventually(async () =>
      (await Promise.all(Array.from({ length: 10 }, guess))).includes(429)
    );
    assert.equal((await curl(work, "GET /scenes")).status, 200);
    {
      using idle = new DisposableStack();
      let last;
      for (let count = 0; count < 270; count++) last = idle.use(await controller(work.ports[0]));
      assert.equal(await last.next(), undefined);
      assert.equal((await work.run("mute", "Hall B")).code, 0);
    }
    await eventually(async () => (await curl(work, "GET /scenes")).status === 200);
  },
);

testWith(
  ["curl"],
  "a read-only hub takes no command by any gateway, and each follows a reload by itself",
  async () => {
    const all = (a, b, c) => ({
      http: { listen: a, tokens },
      osc: { listen: b },
      pjlink: { listen: { [c]: "Hall B" } },
    });
    await using work = await hubWith(all, { args: ["--read-only"] });
    using panel = await controller(work.ports[2]);
    using cues = await desk(work.ports[1]);
    await panel.next();
    await cues.send("/pjconsole/group/hall/off");
    assert.equal(await panel.ask("%1POWR 0"), "%1POWR=ERR3");
    assert.equal((await curl(work, "POST /targets/all/off")).status, 403);
    await eventually(() => /OSC from 127.0.0.1 did nothing.*read-only/.test(work.hub.err));
    assert.deepEqual(work.units.flatMap((unit) => unit.sets()), []);

    const taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    work.ports[0] = taken.addr.port;
    work.edit(({ gateways }) => gateways.http.listen = taken.addr.port);
    await eventually(() =>
      /Cannot open the http gateway on .*: the address is in use/.test(work.hub.err)
    );
    assert.equal(await panel.ask("%1POWR ?"), "%1POWR=1");
    taken.close();
    await eventually(async () => (await curl(work, "GET /scenes")).status === 200);
    work.edit(({ gateways }) => gateways.pjlink.passwordEnv = "UNSET");
    assert.equal(await panel.next(), undefined);
    await eventually(() => /pjlink gateway .*UNSET is not set/.test(work.hub.err));
    await assert.rejects(controller(work.ports[2]));
  },
);

Deno.test("a wrong gateway is an error with its place, and a risky one a warning", () => {
  const parse = (gateways) =>
    parseInventory(
      JSON.stringify({
        projectors: [{ name: "A", host: "192.0.2.1", groups: ["hall"] }],
        gateways,
      }),
      "f",
    );
  const http = (rest) => ({ http: { listen: "127.0.0.1:9353", tokens, ...rest } });
  for (
    const [gateways, cause] of [
      [http({ tokens: undefined }), /"tokens" is missing/],
      [http({ cert: "c.pem" }), /must stand together/],
      [http({ allow: ["192.0.2"] }), /"192.0.2" is not an address or a subnet/],
      [{ osc: { listen: "hub.example.org:53100" } }, /must be an IP address/],
      [{ osc: { listen: 53100, targets: "B" } }, /No projector matches "B"/],
      [{ pjlink: { listen: "127.0.0.2" } }, /must look like/],
      [{ pjlink: { listen: { "192.0.2.1": "A" } } }, /is that of the projector "A"/],
    ]
  ) assert.throws(() => parse(gateways), cause);
  assert.match(
    parse(http({ listen: "0.0.0.0" })).warnings.join("\n"),
    /only this machine is let in[^]*unencrypted/,
  );
  assert.deepEqual(parse(http()).warnings, []);
});

Deno.test("event streams are few, and one that is not read is dropped and frees its place", async () => {
  const { fleet, clock, give } = await rig(Array(100).fill({ power: "on" }), { keepsNews: false });
  const gateway = gatewayTo({ fleet, clock }, "http");
  let hangUps = 0;
  const caller = { gateway, token: { targets: [] }, wantsBody: true, hangUp: () => hangUps++ };
  const open = () => eventStream({ ...caller, signal: new AbortController().signal });
  const streams = Array.from({ length: 32 }, open);
  assert.throws(open, /Too many event streams/);
  await Promise.all(streams.slice(1).map(({ body }) => body.cancel()));
  for (let turn = 0; turn < 20; turn++, await clock.advance(500)) {
    await give({ ...BLANK, on: turn % 2 === 0 });
  }
  assert.equal(hangUps, 1);
  assert.equal(Array.from({ length: 32 }, open).length, 32);
});

Deno.test("a command is logged under its projector or its target, and a lost projector's word is unknown", async () => {
  const world = await rig([{ power: "on" }, { power: "on" }]);
  const app = appFor(
    new Tokens([{ name: "a", token: TOKEN, access: "control", targets: [] }]),
    gatewayTo(world, "http"),
  );
  const call = (method, path) =>
    app.request(`/api/v1/${path}`, { method, headers: { authorization: `Bearer ${TOKEN}` } }, {
      sender: "x",
      onEnd() {},
    });
  for (const target of ["p1", "all"]) await call("POST", `targets/${target}/blank`);
  world.unit.wire = "refuse";
  await world.clock.advance(30_000);
  const logged = world.traffic.filter(({ kind }) => kind === "datagram");
  assert.deepEqual(logged.map(({ projector }) => projector), ["P1", "all"]);
  assert.equal(await (await call("GET", "projectors/P1/power")).text(), "unknown");
});
