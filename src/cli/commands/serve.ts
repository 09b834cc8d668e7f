import { userSocket } from "../../hub/places.ts";
import { type Address, formatAddress } from "../../platform/address.ts";
import { causeOf } from "../../platform/errors.ts";
import { variable } from "../../platform/folders.ts";
import { notifySystemd } from "../../platform/systemd.ts";
import { startHub } from "../../site/hub.ts";
import { counted } from "../../text/phrases.ts";
import { aborted, type Context, EXIT, notifyAddress } from "../context.ts";
import { findInventory } from "../find_fleet.ts";
import { stderr, warn } from "../output.ts";

/** The options of `serve`. */
export interface ServeOptions {
  viewSocket?: string;
  viewMode?: number;
  metrics?: Address;
}

/** `serve`: owns the fleet until it is told to stop. */
export async function serve(context: Context & ServeOptions): Promise<number> {
  const socket = context.socket ?? variable("PJCONSOLE_SOCKET") ?? userSocket();
  await using hub = await startHub({
    metrics: context.metrics,
    source: findInventory(context),
    notify: notifyAddress(context),
    sockets: { socket, viewSocket: context.viewSocket, viewMode: context.viewMode },
    readOnly: !!context.readOnly,
    log: (lines) => stderr.lines(lines),
  });
  context.onUncaught((error) => hub.site.errors.note("the hub", error));
  await notifySystemd("READY=1").catch((error) =>
    warn([`Cannot reach systemd: ${causeOf(error)}`])
  );
  stderr.lines([
    `Serving ${counted(hub.site.inventory.projectors.length, "projector")} at ${socket}`,
    ...context.metrics ? [`Metrics at http://${formatAddress(context.metrics)}/metrics`] : [],
  ]);
  await aborted(context.signal);
  return EXIT.done;
}
