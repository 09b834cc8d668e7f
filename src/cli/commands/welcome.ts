import { resolve } from "node:path";
import type { Network } from "../../client/mod.ts";
import { NewInventoryFile } from "../../inventory/store.ts";
import { whyUnwritable } from "../../platform/files.ts";
import { configFolder } from "../../platform/folders.ts";
import { HandOver } from "../../site/hand_over.ts";
import { watchedOf } from "../../site/own_fleet.ts";
import { Site } from "../../site/site.ts";
import { startDirect } from "../../site/site_parts.ts";
import { type Context, EXIT, notifyAddress } from "../context.ts";
import { runOn, terminalFor } from "../screen.ts";
import { withDemo } from "./demo.ts";

/** The 254 addresses around this machine's own, as a first offer for a scan. */
function ownSubnet(): string {
  const own = Deno.networkInterfaces()
    .find(({ family, address }) => family === "IPv4" && !address.startsWith("127."));
  return own?.address.replace(/\d+$/, "0/24") ?? "";
}

/** The console for someone with no inventory. From the demo, it comes back to the welcome. */
export async function welcome(context: Context, network: Network): Promise<number> {
  const here = resolve("projectors.json");
  const store = new NewInventoryFile(
    whyUnwritable(here) ? `${configFolder()}/projectors.json` : here,
  );
  const notify = notifyAddress(context);
  const site = await Site.open({
    source: store,
    mode: "direct",
    purpose: "watch",
    network,
    traffic: true,
    notify,
  });
  const fleet = new HandOver(site, network.clock);
  const terminal = terminalFor(context);
  try {
    for (
      let isFirst = true, wantsDemo = true;
      wantsDemo && !context.signal.aborted;
      isFirst = false
    ) {
      wantsDemo = false;
      const welcome = {
        path: store.path,
        subnet: ownSubnet(),
        onDemo: () => {
          wantsDemo = true;
        },
      };
      const watched = {
        fleet,
        close: () => fleet.close(),
        ...isFirst && { start: () => startDirect(site) },
      };
      await runOn(terminal, context, watched, { store, network, welcome });
      if (!wantsDemo) break;
      await withDemo(
        undefined,
        (demo, store, network) =>
          runOn(terminal, context, watchedOf(demo), { store, network }).finally(() => demo.close()),
      );
    }
    return EXIT.done;
  } finally {
    await Promise.all([terminal.close(), fleet.close()]);
  }
}
