/** The yardstick for a hub at rest: asks power, faults, mute and input every 5 s, and nothing else. */
import { askAll, type Entry } from "./bare_client.ts";

const projectors: Entry[] = JSON.parse(Deno.readTextFileSync(Deno.args[0]!));
const SLOTS = 50;
/** Those whose poll is still under way. A machine that falls behind skips them. */
const busy = new Set<Entry>();

async function poll(projector: Entry): Promise<void> {
  if (busy.has(projector)) return;
  busy.add(projector);
  // A poll that fails is lost, and the next one comes as usual.
  await askAll(projector, ["POWR", "ERST", "AVMT", "INPT"]).catch(() => {});
  busy.delete(projector);
}

let slot = 0;
setInterval(() => {
  for (let index = slot++ % SLOTS; index < projectors.length; index += SLOTS) {
    poll(projectors[index]!);
  }
}, 5000 / SLOTS);
