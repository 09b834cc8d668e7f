import type { InventoryFile } from "../inventory/mod.ts";
import { systemClock, within } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import { realPathOf, statOf } from "../platform/files.ts";
import type { Context } from "./context.ts";
import { lookForHub, refuseStrayCopy } from "./find_fleet.ts";
import { warn } from "./output.ts";

const HUB_RELOAD_MS = 3000;

/**
 * Makes an edit, and reports what the file's hub has to say about it: the hub has another user and
 * other variables. Returns false if it stays on the inventory as it was.
 */
export async function editWithHub(
  context: Context,
  file: InventoryFile,
  edit: () => void,
): Promise<boolean> {
  const cause = file.whyReadOnly();
  if (cause) throw new InputError(cause);
  const visit = { console: false, traffic: false };
  const search = await lookForHub({ ...context, inventory: file.path }, visit).catch(() =>
    undefined
  );
  const hub = search?.hub;
  if (search && !hub) refuseStrayCopy(context, search);
  try {
    const stamp = file.stamp();
    const before = hub?.snapshot().info;
    edit();
    const own = statOf(file.path) ? file.load({ needsPasswords: false }).warnings : [];
    warn(own);
    if (!hub || before?.inventoryPath !== realPathOf(file.path) || file.stamp() === stamp) {
      return true;
    }
    const heard = new Promise<void>((resolve) =>
      hub.subscribe(({ info, projectors }) => {
        if (
          projectors || (info && info.troubles?.inventory !== before.troubles?.inventory)
        ) resolve();
      })
    );
    await within(systemClock, HUB_RELOAD_MS, heard.then(() => hub.read([], "status")));
    const { warnings, troubles } = hub.snapshot().info;
    const isOwn = (text: string): boolean =>
      own.some((one) => text.endsWith(one.replace(file.path, "")));
    warn(
      warnings.filter((text) => !before.warnings.includes(text) && !isOwn(text)).map((text) =>
        `the hub says: ${text}`
      ),
    );
    return troubles?.inventory === undefined;
  } finally {
    await hub?.close();
  }
}
