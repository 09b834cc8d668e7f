import { resolve } from "node:path";
import { systemNetwork } from "../../client/mod.ts";
import { tryProjector } from "../../fleet/mod.ts";
import * as inventory from "../../inventory/mod.ts";
import { PJLINK_PORT } from "../../pjlink/mod.ts";
import { parseAddress } from "../../platform/address.ts";
import { InputError } from "../../platform/errors.ts";
import { ask } from "../ask.ts";
import { type Context, EXIT } from "../context.ts";
import { editWithHub } from "../edit_with_hub.ts";
import { findFileToEdit, requireWritable } from "../find_fleet.ts";
import { stdout, warn } from "../output.ts";

/** The options of `add`. */
export interface AddOptions {
  group?: string[];
  passwordEnv?: string;
  passwordFile?: string;
  passwordStdin?: boolean;
  try?: boolean;
}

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
  wasAsked = false,
): Promise<void> {
  const config = inventory.rehearse(file, (copy) => {
    inventory.addProjector(copy, projector);
    return projector.name!.trim();
  });
  const { link, problem } = await tryProjector(config, systemNetwork({ takesTurns: true }));
  const namesNone = !(projector.password ?? projector.passwordEnv ?? projector.passwordFile);
  if (link === "auth-failed" && (namesNone || wasAsked) && Deno.stdin.isTerminal()) {
    const question = wasAsked
      ? "It refuses that. Try again (Enter to keep it): "
      : "It wants a password (Enter for none): ";
    const password = await ask(question, true);
    if (password) {
      projector.password = password;
      return tryOut(file, projector, true);
    }
  }
  if (link === "auth-failed") {
    warn([
      `"${projector.name}" is added all the same: ${problem}. To change the password, press e in the console.`,
    ]);
  } else if (link !== "online") {
    warn([`"${projector.name}" does not answer, and is added all the same: ${problem}`]);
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
