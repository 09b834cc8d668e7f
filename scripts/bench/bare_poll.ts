/** The yardstick for a hub at rest: asks power, faults, mute and input every 5 s, and nothing else. */
import { askAll, type Entry } from "./bare_client.ts";

const projectors: Entry[] = JSON.parse(Deno.readTextFileSync(Deno.args[0]!));
const SLOTS = 50;
let slot = 0;
setInterval(() => {
  for (let index = slot++ % SLOTS; index < projectors.length; index += SLOTS) {
    askAll(projectors[index]!, ["POWR", "ERST", "AVMT", "INPT"]);
  }
}, 5000 / SLOTS);
