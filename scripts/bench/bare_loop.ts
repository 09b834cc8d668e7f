/** The yardstick for `status`: the same six queries, and nothing else. */
import { askAll, type Entry } from "./bare_client.ts";

const projectors: Entry[] = JSON.parse(Deno.readTextFileSync(Deno.args[0]!));
const replies = await Promise.all(projectors.map(async (projector) => {
  const lines = await askAll(projector, ["POWR", "ERST", "AVMT", "LAMP", "CLSS", "INPT"]);
  return { link: lines[0] === "%1POWR=1" ? "online" : "offline", lines };
}));
console.log(JSON.stringify(replies));
