import assert from "node:assert/strict";
import { ROOT } from "../../scripts/build/build.ts";
import { shellWords } from "../../scripts/tmux.ts";
import { broadcastAddresses, hostsOf } from "../../src/discovery/mod.ts";
import { eventually, freePort, hasTool, Workspace } from "../support/workspace.ts";

Deno.test("subnets", () => {
  assert.deepEqual(hostsOf("192.0.2.9/30"), ["192.0.2.9", "192.0.2.10"]);
  assert.equal(hostsOf("198.51.100.0/20").length, 4094);
  const v4 = (address, netmask) => ({ family: "IPv4", address, netmask });
  const interfaces = [v4("127.0.0.1", "255.0.0.0"), v4("192.0.2.9", "255.255.255.128"), {
    family: "IPv6",
    address: "fe80::1",
    scopeid: 3,
  }];
  assert.deepEqual(broadcastAddresses(interfaces), ["192.0.2.127", "ff02::1%3"]);
});

Deno.test("--to finds a projector that answers to the fixed port, and --add adds it once", async () => {
  await using work = new Workspace();
  const hall = work.projector({ name: "Hall" });
  const replyPort = freePort();
  await hall.useUdp({ search: { ...hall.address, withinMs: 50, replyPort } });
  const args = [
    "discover",
    "--to",
    `127.0.0.1:${hall.address.port}`,
    "--notify",
    `127.0.0.1:${replyPort}`,
    "--add",
  ];
  assert.match(
    (await work.run(...args)).out,
    /02:00:00:00:00:01 {2}Hall, Acme PX 100\nadded "Hall"/,
  );
  assert.match((await work.run(...args)).out, /in the inventory as "Hall"\n$/);
  assert.equal((await work.json("status")).length, 1);
  work.write("projectors.json", [{ ...hall.entry, host: "localhost" }]);
  assert.match((await work.run(...args)).out, /in the inventory as "Hall"\n$/);
});

Deno.test("--scan finds Class 1 by its greeting, and sends a stranger no password", async () => {
  await using work = new Workspace();
  const { address: { port } } = work.projector({ name: "Old", class: 1 }, {
    host: "127.0.7.1",
    port: 0,
  });
  const locked = work.projector({ password: "shared" }, { host: "127.0.7.2", port });
  work.write("projectors.json", { defaults: { password: "shared" }, projectors: [] });
  work.env.PJLINK_PASSWORD = "shared";
  const found = await work.json("discover", "--scan", "127.0.7.0/30", "--port", String(port));
  assert.deepEqual(found.map(({ host, name, locked }) => [host, name, locked]).sort(), [[
    "127.0.7.1",
    "Old",
    false,
  ], ["127.0.7.2", null, true]]);
  assert.deepEqual([locked.counts.connections, locked.lines], [1, []]);
});

const IS_ROOT = Deno.uid() === 0;
const UNSHARE = ["unshare", ...IS_ROOT ? [] : ["--map-root-user"], "--net", "--mount"];
const canIsolate = ["unshare", "nsenter", "ip", "tmux"].every(hasTool) &&
  new Deno.Command(UNSHARE[0], {
    args: [...UNSHARE.slice(1), "ip", "link", "add", "v0", "type", "veth", "peer", "v1"],
  }).outputSync().success;

function isolatedTest(name, fn) {
  const skipped = canIsolate
    ? ""
    : " (skipped: needs tmux, iproute2 and leave to make network namespaces)";
  Deno.test({ name: name + skipped, ignore: !canIsolate, fn });
}

/** A network of our own, which reaches nothing else. Returns the words that run a command in it. */
async function namespace(work, setUp) {
  const holder = work.spawn([
    ...UNSHARE,
    "sh",
    "-ec",
    `ip link set lo up; ${setUp}; echo $$; exec sleep 600`,
  ]);
  const pid = await eventually(() => holder.out.trim());
  const asUser = IS_ROOT ? [] : ["--user", "--preserve-credentials"];
  return ["nsenter", "--target", pid, ...asUser, "--net", "--mount", `--wd=${work.dir}`];
}

isolatedTest(
  "a broadcast finds projectors on each interface, from the command and from the d key",
  async () => {
    await using work = new Workspace();
    const inside = await namespace(work, ":");
    work.program = [...inside, ...work.program];
    for (const [index, subnet] of ["192.0.2", "198.51.100"].entries()) {
      // Each projector has a namespace of its own, at the other end of a cable.
      const script = `import { ProjectorServer } from "${
        import.meta.resolve("../../src/simulator/mod.ts")
      }";
      const place = { host: "0.0.0.0", port: 4352 };
      await new ProjectorServer({ name: "Room ${index}", mac: "02:00:00:00:00:0${index}" }, place)
        .useUdp({ search: { ...place, withinMs: 200, replyPort: ${
        index === 0 ? 4352 : undefined
      } } });
      console.log(Deno.pid);`;
      const host = work.spawn([
        ...inside,
        "unshare",
        "--net",
        Deno.execPath(),
        "run",
        `--config=${ROOT}/deno.json`,
        "--allow-net",
        work.write(`p${index}.js`, script),
      ], { env: { NO_COLOR: "1" } });
      const pid = await eventually(() => host.out.trim());
      const wiring =
        `ip link add c${index} type veth peer eth0 netns ${pid}; ip addr add ${subnet}.1/24 dev c${index}; ip link set c${index} up
      nsenter -t ${pid} -n sh -ec 'ip addr add ${subnet}.10/24 dev eth0; ip link set eth0 up'`;
      assert.equal((await work.spawn([...inside, "sh", "-ec", wiring]).ended).code, 0);
    }
    const search = work.start(["discover"]);
    await eventually(() => search.out.includes("Room 0") && search.out.includes("Room 1"));
    search.kill("SIGINT");
    assert.equal((await search.ended).code, 0);

    work.write("projectors.json", "[]");
    const tmux = work.tmux(`exec ${shellWords(work.program)}`);
    await tmux.see(/d to discover/);
    tmux.press("d");
    await tmux.see((screen) =>
      /2 found, \d+ s left/.test(screen) && screen.match(/Room \d, Acme/g)?.length === 2
    );
    tmux.press("*", "Enter");
    await tmux.see(/2 projectors {2}2 standby/);
  },
);

isolatedTest(
  "a link-local projector keeps its interface, and one with both addresses is added once",
  async () => {
    await using work = new Workspace();
    const inside = await namespace(work, ":");
    work.program = [...inside, ...work.program];
    // The second answers over IPv6 first.
    for (const [index, hosts] of [["::"], ["::", "0.0.0.0"]].entries()) {
      const script = `import { createSocket } from "node:dgram";
      import { ProjectorServer } from "${import.meta.resolve("../../src/simulator/mod.ts")}";
      new ProjectorServer({ name: "Room ${index}" }, { host: "::", port: 4352 });
      for (const [turn, host] of ${JSON.stringify(hosts)}.entries()) {
        const socket = createSocket(turn ? "udp4" : { type: "udp6", ipv6Only: true }).bind(4352, host);
        socket.on("message", (_, { address }) => setTimeout(() =>
          socket.send("%2ACKN=02:00:00:00:00:0${index}\\r", 4352, turn ? address : "fe80::1%eth0"), turn * 500));
      }
      console.log(Deno.pid);`;
      const run = [
        Deno.execPath(),
        "run",
        `--config=${ROOT}/deno.json`,
        "--allow-net",
        work.write(`p${index}.js`, script),
      ];
      const host = work.spawn([...inside, "unshare", "--net", ...run], { env: { NO_COLOR: "1" } });
      const pid = await eventually(() => host.out.trim());
      const up = (link, end) =>
        `ip link set ${link} addrgenmode none; ip addr add fe80::${end}/64 dev ${link} nodad; ` +
        `${index ? `ip addr add 192.0.2.${end}/24 dev ${link};` : ""} ip link set ${link} up`;
      const wiring = `ip link add c${index} type veth peer eth0 netns ${pid}; ${up(`c${index}`, 1)}
      nsenter -t ${pid} -n sh -ec '${up("eth0", 10 + index)}'`;
      assert.equal((await work.spawn([...inside, "sh", "-ec", wiring]).ended).code, 0);
    }
    // A new link takes a moment to carry anything.
    await eventually(async () => (await work.json("discover", "--timeout", "1")).length === 2);
    await work.run("discover", "--add", "--timeout", "2");
    assert.deepEqual(
      (await work.json("status")).map(({ name, host, link }) => `${name} ${host} ${link}`).sort(),
      ["Room 0 fe80::10%c0 online", "Room 1 192.0.2.11 online"],
    );
  },
);

isolatedTest("names that resolve slowly delay only their own projectors", async () => {
  await using work = new Workspace();
  work.write("resolv.conf", "nameserver 127.0.0.53\noptions timeout:30\n");
  const inside = await namespace(work, "mount --bind resolv.conf /etc/resolv.conf");
  work.program = [...inside, ...work.program];
  const deaf =
    'require("node:dgram").createSocket("udp4").bind(53, "127.0.0.53", () => console.log("up"))';
  const resolver = work.spawn([
    ...inside,
    Deno.execPath(),
    "run",
    "--no-config",
    "--allow-net",
    "--allow-read",
    work.write("dns.cjs", deaf),
  ]);
  const simulator = work.start(["simulate", "--count", "1", "--listen", "127.0.0.1:4352"]);
  await eventually(() => resolver.out && simulator.out);
  const slow = Array.from({ length: 100 }, (_, index) => ({ host: `slow${index}.invalid` }));
  work.write("projectors.json", {
    defaults: { timeoutSeconds: 2 },
    projectors: [...slow, { host: "localhost" }],
  });
  const states = await work.json("status");
  assert.deepEqual([states[0].problem, states.at(-1).link], [
    'looking up "slow0.invalid" timed out',
    "online",
  ]);
});
