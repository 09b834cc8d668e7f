/** A hub from source. With the argument `not-counting`, its counts of the links do nothing. */
import { runCli } from "../../src/cli/mod.ts";
import { LinkCounter } from "../../src/projector/link_counter.ts";

const [mode, inventory] = Deno.args as [string, string];
if (mode === "not-counting") {
  for (const method of ["noteConnect", "noteReply", "noteFailure", "endPoll"] as const) {
    LinkCounter.prototype[method] = () => false;
  }
}
const socket = `${inventory}.${mode}.sock`;
Deno.exit(await runCli(["serve", "--notify", "off", "-i", inventory, "--socket", socket]));
