import assert from "node:assert/strict";
import { isOwn, noteOwn } from "../../src/client/own_connections.ts";

Deno.test("another machine that happens to use our source port is not taken for us", () => {
  const listener = { hostname: "192.0.2.1", port: 4352 };
  noteOwn({ localAddr: { hostname: "192.0.2.1", port: 50000 }, remoteAddr: listener });
  const from = (hostname) => isOwn({ localAddr: listener, remoteAddr: { hostname, port: 50000 } });
  assert.deepEqual(["192.0.2.1", "::ffff:192.0.2.1", "192.0.2.2"].map(from), [true, true, false]);
});
