import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { ProjectorServer } from "../../src/simulator/mod.ts";

async function firstBytes(connection) {
  const buffer = new Uint8Array(64);
  const count = await connection.read(buffer).catch(() => null);
  return new TextDecoder().decode(buffer.subarray(0, count ?? 0));
}

Deno.test("a simulator that was held up turns away no controller that closed before it came again", async () => {
  const server = new ProjectorServer({ latencyMs: 20 });
  const connectAndClose = `: </dev/tcp/127.0.0.1/${server.address.port};`;
  // This process stands still meanwhile, so all five connections wait for it at once.
  const { code } = new Deno.Command("bash", { args: ["-c", connectAndClose.repeat(5)] })
    .outputSync();
  assert.equal(code, 0);
  const { counts } = server;
  while (counts.connections + counts.turnedAway < 5) await sleep(5);
  server.close();
  assert.deepEqual([counts.connections, counts.turnedAway], [5, 0]);
});

Deno.test("a simulator turns away a second controller while the first is connected", async () => {
  const server = new ProjectorServer({});
  const address = { hostname: "127.0.0.1", port: server.address.port };
  using first = await Deno.connect(address);
  assert.equal(await firstBytes(first), "PJLINK 0\r");
  using second = await Deno.connect(address);
  assert.equal(await firstBytes(second), "");
  server.close();
  assert.equal(server.counts.turnedAway, 1);
});
