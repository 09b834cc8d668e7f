import { type Network, systemNetwork } from "../../client/mod.ts";
import { runConsole } from "../../console/mod.ts";
import { type Fleet, readOnly } from "../../fleet/mod.ts";
import { InventoryFile, type InventoryStore } from "../../inventory/mod.ts";
import { InputError } from "../../platform/errors.ts";
import { variable } from "../../platform/folders.ts";
import { troublesWithout } from "../../site/find_hub.ts";
import { HandOver } from "../../site/hand_over.ts";
import { Site } from "../../site/site.ts";
import { capabilitiesOf, Tty } from "../../terminal/mod.ts";
import { type Context, EXIT, notifyAddress } from "../context.ts";
import { findInventory, lookForHub } from "../find_fleet.ts";

/** A fleet as the console gets it. */
export interface Watched {
  fleet: Fleet;
  start?(): void;
  close(): Promise<void>;
}

/** Takes the terminal over, runs the console, and gives the terminal back whatever happens. */
export async function showConsole(
  context: Context,
  watched: Watched,
  store: InventoryStore | undefined,
  network: Network,
): Promise<number> {
  const { colour, ascii } = capabilitiesOf(variable);
  const terminal = new Tty({ colour, ascii: ascii || !!context.ascii });
  try {
    if (!Deno.stdin.isTerminal() || !Deno.stdout.isTerminal() || variable("TERM") === "dumb") {
      throw new InputError(
        "The console needs a terminal (over SSH: ssh -t). Without one, try: pjconsole status [--json]",
      );
    }
    await runConsole({
      fleet: context.readOnly ? readOnly(watched.fleet) : watched.fleet,
      terminal,
      network,
      store,
      kiosk: !!context.kiosk,
      signal: context.signal,
      onShown: () => watched.start?.(),
    });
    return EXIT.done;
  } finally {
    await Promise.all([terminal.close(), watched.close()]);
  }
}

/** The console on the caller's projectors, at a hub or directly. */
export async function openConsole(context: Context): Promise<number> {
  const network = systemNetwork({ paced: true, takesTurns: true });
  const search = await lookForHub(context, { console: true, traffic: true });
  const { hub } = search;
  if (hub) {
    const path = hub.snapshot().info.inventoryPath;
    const store = path === null ? undefined : new InventoryFile(path);
    return showConsole(context, { fleet: hub, close: () => hub.close() }, store, network);
  }
  const source = findInventory(context, search);
  const notify = notifyAddress(context);
  const site = await Site.open({
    source,
    mode: "direct",
    purpose: "watch",
    network,
    traffic: true,
    notify,
  });
  if (!(source instanceof InventoryFile)) return showConsole(context, site, undefined, network);
  site.fleet.warn("hub", troublesWithout(search, site.inventory, source.path, true));
  const fleet = new HandOver(site, network.clock);
  return showConsole(
    context,
    { fleet, start: () => site.start(), close: () => fleet.close() },
    source,
    network,
  );
}
