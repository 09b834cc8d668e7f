/** The simulated fleet of a benchmark, in a process of its own. Prints what it sees as JSON lines. */
import { ordinaryMember, startVenue } from "../../src/simulator/mod.ts";
import type { FleetSpec } from "./harness.ts";

const { count, latencyMs, hung = 0, version = 2, power = "on", path }: FleetSpec & {
  path: string;
} = JSON.parse(
  Deno.args[0]!,
);
const members = Array.from({ length: count }, (_, index) => {
  const { device, entry } = ordinaryMember(index);
  return { entry, device: { ...device, quirks: index >= count - hung ? ["hung" as const] : [] } };
});
// Each on a loopback address of its own, as on a real network. Thousands of listeners among the
// ports that the system hands out would make every connect search for a free one.
const place = (index: number): { host: string; port: number } => ({
  host: `127.${1 + Deno.pid % 200}.${Math.floor(index / 250)}.${1 + index % 250}`,
  port: 4352,
});
const venue = startVenue(
  members,
  { latencyMs, class: version, password: "bench", power },
  place,
);
Deno.writeTextFileSync(path, JSON.stringify(venue.entries), { mode: 0o600 });
let polls = 0;
for (const server of venue.servers) {
  let freeAt = 0;
  server.onArrival = ({ line }) => {
    const at = performance.timeOrigin + performance.now();
    if (line === "%1POWR ?") polls++;
    if (!line.includes("?")) console.log(JSON.stringify({ setAt: at, freeAt }));
    freeAt = at + latencyMs;
  };
}
const report = (): void =>
  console.log(
    JSON.stringify({
      polls,
      requests: venue.servers.reduce((sum, { counts }) => sum + counts.requests, 0),
      connections: venue.servers.reduce((sum, { counts }) => sum + counts.connections, 0),
    }),
  );
report();
for await (const _ of Deno.stdin.readable) report();
Deno.exit();
