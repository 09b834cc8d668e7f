import { type Address, formatAddress } from "../../platform/address.ts";
import { causeOf, InputError } from "../../platform/errors.ts";
import { statOf, writeAtomically } from "../../platform/files.ts";
import { variable } from "../../platform/folders.ts";
import { FINDINGS } from "../../probe/findings.ts";
import * as simulator from "../../simulator/mod.ts";
import { readProbeFile } from "../../simulator/probe_file.ts";
import { twinOf } from "../../simulator/twin.ts";
import { didYouMean } from "../../text/names.ts";
import { counted } from "../../text/phrases.ts";
import { aborted, type Context, EXIT } from "../context.ts";
import { stderr, stdout, warn } from "../output.ts";
import { alignColumns } from "../table.ts";

/** The options of `simulate`. */
export interface SimulateOptions {
  count?: number;
  writeInventory?: string;
  quirk?: string[];
  listQuirks?: boolean;
  like?: string;
  museum?: boolean;
  listen?: Address;
  answerSearch?: boolean;
  class?: "1" | "2";
  auth?: "none" | "md5" | "sha256" | "both";
  latency?: number;
  warmUp?: number;
}

/** The key that shows an inventory to be the simulator's own, which it may write again. */
const OWN_KEY = "_simulated";
const SEARCH_DELAY_MS = 10_000;
/** Names in which the quirks of encoding show. */
const NAMES: Partial<Record<simulator.Quirk, string>> = {
  "latin1-name": "Café",
  "shift-jis-name": "講堂",
};

function twinIn(path: string, password: string): Partial<simulator.DeviceSpec> {
  const file = readProbeFile(path);
  const unknown = file.findings.filter((name) =>
    !simulator.isQuirk(name) && !Object.hasOwn(FINDINGS, name)
  );
  warn(unknown.map((name) => `${path}: the finding "${name}" is unknown, and is not played`));
  return twinOf(file, password);
}

function overridesOf(options: SimulateOptions): Partial<simulator.DeviceSpec> {
  const quirks = options.quirk?.map((name) => {
    if (simulator.isQuirk(name)) return name;
    const hint = didYouMean(name, Object.keys(simulator.QUIRKS));
    throw new InputError(`There is no quirk "${name}".${hint} --list-quirks shows them all.`);
  });
  const password = variable("PJLINK_PASSWORD");
  const twin = options.like === undefined
    ? undefined
    : twinIn(options.like, password ?? "simulated");
  const auth = options.auth ?? (twin ? undefined : password && "md5");
  return {
    ...twin,
    ...quirks && { quirks: [...twin?.quirks ?? [], ...quirks] },
    ...options.class && { class: options.class === "1" ? 1 : 2 },
    ...options.latency !== undefined && { latencyMs: options.latency },
    ...options.warmUp !== undefined &&
      { warmUpMs: options.warmUp * 1000, coolDownMs: options.warmUp * 1000 },
    ...auth === "none" && { password: undefined },
    ...auth && auth !== "none" &&
      { password: password ?? "simulated", auth: auth === "both" ? ["md5", "sha256"] : [auth] },
  };
}

function checkOverwrite(path: string): void {
  if (
    !statOf(path)?.size || !statOf(path)?.isFile ||
    Deno.readTextFileSync(path).includes(`"${OWN_KEY}"`)
  ) return;
  throw new InputError(`Cannot write ${path}: it exists, and the simulator did not make it`);
}

/** `simulate`: runs projectors until it is interrupted. */
export async function simulate(context: Context & SimulateOptions): Promise<number> {
  if (context.listQuirks) {
    stdout.lines(await alignColumns(Object.entries(simulator.QUIRKS)));
    return EXIT.done;
  }
  const { museum, listen = { host: "127.0.0.1", port: 0 }, writeInventory } = context;
  const overrides = overridesOf(context);
  const oddName = overrides.quirks?.map((quirk) => NAMES[quirk]).find(Boolean);
  const members = Array.from(
    { length: context.count ?? (museum ? simulator.MUSEUM_SIZE : 3) },
    (_, index) => {
      const member = (museum ? simulator.museumMember : simulator.ordinaryMember)(index);
      return oddName
        ? { ...member, device: { ...member.device, name: `${oddName} ${index + 1}` } }
        : member;
    },
  );
  if (writeInventory) checkOverwrite(writeInventory);
  using venue = simulator.startVenue(
    members,
    overrides,
    (index) => ({ ...listen, port: listen.port && listen.port + index }),
  );
  const notify = context.notify === "off" ? undefined : context.notify;
  for (const server of notify || context.answerSearch ? venue.servers : []) {
    const search = context.answerSearch
      ? { ...server.address, withinMs: SEARCH_DELAY_MS }
      : undefined;
    await server.useUdp({ notify, search }).catch((error) => {
      throw new InputError(`Cannot use UDP on ${formatAddress(server.address)}: ${causeOf(error)}`);
    });
  }
  if (writeInventory) {
    const scenes = museum ? simulator.museumScenes(members) : undefined;
    const inventory = { version: 1, [OWN_KEY]: true, projectors: venue.entries, scenes };
    writeAtomically(writeInventory, `${JSON.stringify(inventory, null, 2)}\n`);
  }
  stdout.lines(
    await alignColumns(venue.entries.map((entry) => [entry.name, formatAddress(entry)])),
  );
  stderr.lines([`Simulating ${counted(members.length, "projector")}. Ctrl-C stops.`]);
  await aborted(context.signal);
  return EXIT.done;
}
