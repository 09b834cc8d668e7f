/** The yardstick for a cue: holds a connection to each projector, and turns a datagram into a blank for the next. */
import { createHash } from "node:crypto";
import { createSocket } from "node:dgram";
import type { Entry } from "./bare_client.ts";

const encoder = new TextEncoder();
const decoder = new TextDecoder();
const projectors: Entry[] = JSON.parse(Deno.readTextFileSync(Deno.args[0]!));
const BLANK = encoder.encode("%1AVMT 31\r");

const connections = await Promise.all(projectors.map(async ({ host, port, password }) => {
  const connection = await Deno.connect({ hostname: host, port });
  const buffer = new Uint8Array(256);
  const greeting = decoder.decode(buffer.subarray(0, await connection.read(buffer) ?? 0)).trim();
  const digest = createHash("md5").update(greeting.slice(9) + password).digest("hex");
  await connection.write(encoder.encode(`${digest}%1POWR ?\r`));
  await connection.read(buffer);
  return connection;
}));
createSocket("udp4").on("message", () => connections.pop()!.write(BLANK))
  .bind(Number(Deno.args[1]), "127.0.0.1", () => console.log("ready"));
