import { type Inventory, InventoryFile, locateInventory } from "../../inventory/mod.ts";
import { InputError } from "../../platform/errors.ts";
import { counted } from "../../text/phrases.ts";
import { type Context, EXIT } from "../context.ts";
import { describeInventory } from "../inventory_meaning.ts";
import { stdout, warn } from "../output.ts";

/** Only a hub needs the secrets of alerts, so no other command warns of one that is missing. */
function warningsOnAlerts(
  { alerts: { channels = [], heartbeat } }: Inventory,
  path: string,
): string[] {
  const warnings = channels.flatMap(({ problem }, index) =>
    problem ? `${path}: alert channel ${index + 1} cannot be used: ${problem}` : []
  );
  if (heartbeat?.problem) {
    warnings.push(`${path}: the heartbeat cannot be sent: ${heartbeat.problem}`);
  }
  return warnings;
}

/** `validate`. It reads the file as a hub would, and contacts nobody. */
export function validate(context: Context, file: string | undefined): number {
  const path = locateInventory(file ?? context.inventory);
  if (path === undefined) {
    throw new InputError("There is no inventory here. Name one: pjconsole validate FILE");
  }
  const parsed = new InventoryFile(path).load({ tolerates: "passwords", listsAll: true });
  const { inventory } = parsed;
  const warnings = [...parsed.warnings, ...warningsOnAlerts(inventory, path)];
  warn(warnings);
  const verdict = warnings.length > 0
    ? `is valid, with ${counted(warnings.length, "warning")}`
    : "is valid";
  stdout.lines([`${path} ${verdict}.`, ...describeInventory(inventory, Date.now())]);
  return EXIT.done;
}
