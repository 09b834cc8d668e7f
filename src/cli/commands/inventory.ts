import { resolve } from "node:path";
import { systemNetwork } from "../../client/mod.ts";
import { tryProjector } from "../../fleet/mod.ts";
import * as inventory from "../../inventory/mod.ts";
import { PJLINK_PORT } from "../../pjlink/mod.ts";
import { parseAddress } from "../../platform/address.ts";
import { systemClock, within } from "../../platform/clock.ts";
import { InputError } from "../../platform/errors.ts";
import { realPathOf, statOf } from "../../platform/files.ts";
import { encodingName } from "../../text/encoding.ts";
import { ask } from "../ask.ts";
import { type Context, EXIT } from "../context.ts";
import { findFileToEdit, lookForHub, refuseStrayCopy, requireWritable } from "../find_fleet.ts";
import { stdout, warn } from "../output.ts";

/** The options of `add`. */
export interface AddOptions {
  group?: string[];
  passwordEnv?: string;
  passwordFile?: string;
  passwordStdin?: boolean;
  try?: boolean;
}

const HUB_RELOAD_MS = 3000;

async function passwordFromStdin(): Promise<string> {
  const text = Deno.stdin.isTerminal()
    ? await ask("Password: ", true)
    : await new Response(Deno.stdin.readable).text();
  const password = text.replace(/\r?\n$/, "");
  if (password === "" || /[\r\n]/.test(password)) {
    throw new InputError("The password must be one line");
  }
  return password;
}

/** Tries the connection, and asks at a terminal for a password that turns out to be needed. */
async function tryOut(
  file: inventory.InventoryFile,
  projector: inventory.NewProjector,
): Promise<void> {
  const config = inventory.rehearse(
    file,
    (copy) => (inventory.addProjector(copy, projector), projector.name!.trim()),
  );
  const { link, problem } = await tryProjector(config, systemNetwork({ takesTurns: true }));
  const namesNone = !(projector.password ?? projector.passwordEnv ?? projector.passwordFile);
  if (link === "auth-failed" && namesNone && Deno.stdin.isTerminal()) {
    projector.password = await ask("It wants a password (Enter for none): ", true) || undefined;
    if (projector.password) return tryOut(file, projector);
  }
  if (link !== "online") {
    warn([`"${projector.name}" does not answer, and is added all the same: ${problem}`]);
  }
}

/**
 * Makes an edit, and reports what the file's hub has to say about it: the hub has another user and
 * other variables. Returns false if it stays on the inventory as it was.
 */
async function editWithHub(
  context: Context,
  file: inventory.InventoryFile,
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
    const [stamp, before] = [file.stamp(), hub?.snapshot().info];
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

/** `add`. */
export async function add(
  context: Context & AddOptions,
  name: string,
  address: string,
): Promise<number> {
  requireWritable(context);
  if (name.trim() === "") throw new InputError("The name is empty");
  const file = await findFileToEdit(context);
  const cause = file.whyReadOnly();
  if (cause) throw new InputError(cause);
  const projector: inventory.NewProjector = {
    name,
    ...parseAddress(address, PJLINK_PORT),
    groups: context.group,
    password: context.passwordStdin ? await passwordFromStdin() : undefined,
    passwordEnv: context.passwordEnv,
    passwordFile: context.passwordFile && resolve(context.passwordFile),
  };
  if (context.try ?? Deno.stdin.isTerminal()) await tryOut(file, projector);
  const isTaken = await editWithHub(context, file, () => inventory.addProjector(file, projector));
  stdout.lines([`Added "${name.trim()}" to ${file.path}`]);
  return isTaken ? EXIT.done : EXIT.failed;
}

/** `remove`. */
export async function remove(context: Context, name: string): Promise<number> {
  requireWritable(context);
  const file = await findFileToEdit(context);
  const isTaken = await editWithHub(context, file, () => inventory.removeProjector(file, name));
  stdout.lines([`Removed "${name}" from ${file.path}`]);
  return isTaken ? EXIT.done : EXIT.failed;
}

/** `import`. Fails only if rows were skipped and there was no good one. */
export async function importProjectors(
  context: Context & { encoding?: string; dryRun?: boolean },
  path: string,
): Promise<number> {
  if (!context.dryRun) requireWritable(context);
  const encoding = context.encoding && encodingName(context.encoding);
  if (context.encoding && !encoding) {
    throw new InputError(`"${context.encoding}" is not an encoding such as shift_jis`);
  }
  const { addRows, importFileOrWorkbook } = await import("../../inventory/importers/mod.ts");
  const { rows, warnings } = await importFileOrWorkbook(path, encoding);
  warn(warnings);
  const file = await findFileToEdit(context);
  let printed: string[] = [];
  const addTo = (store: inventory.InventoryStore): void => {
    const { lines, summary } = addRows(store, rows, context.dryRun);
    printed = [...lines.map(({ text }) => text), summary];
  };
  if (context.dryRun) addTo(inventory.copyOf(file));
  const isTaken = context.dryRun || await editWithHub(context, file, () => addTo(file));
  stdout.lines(printed);
  const isUseless = rows.length > 0 && rows.every((row) => "problem" in row);
  return !isTaken || isUseless ? EXIT.failed : EXIT.done;
}
