import type { Network } from "../../client/mod.ts";
import * as discovery from "../../discovery/mod.ts";
import { type Fleet, tryProjector } from "../../fleet/mod.ts";
import { type ImportChoices, UnclearFile } from "../../inventory/importers/choices.ts";
import * as inventory from "../../inventory/mod.ts";
import { PJLINK_PORT } from "../../pjlink/mod.ts";
import { causeOf } from "../../platform/errors.ts";
import { withHome } from "../../platform/folders.ts";
import { counted } from "../../text/phrases.ts";
import type { Draft, Message } from "../model/model.ts";

// The effects that use the inventory and the network directly, and not through the fleet.

/** Returns the projector's name. */
function write(store: inventory.InventoryStore, draft: Draft): string {
  if (draft.editing === null) {
    inventory.addProjector(store, draft.projector);
    return draft.projector.name!;
  }
  inventory.changeProjector(store, draft.editing, draft.changes);
  return draft.changes.name ?? draft.editing;
}

/** Tries the projector as it would be once saved, without saving it. */
export async function tryDraft(
  store: inventory.InventoryStore,
  draft: Draft,
  fleet: Fleet,
  network: Network,
): Promise<Message> {
  let config: inventory.ProjectorConfig;
  try {
    config = inventory.rehearse(store, (copy) => write(copy, draft));
  } catch (error) {
    return { kind: "tried", verdict: "invalid", problem: causeOf(error) };
  }
  // A projector takes one connection, so where the fleet has it already, the fleet does the trying.
  const isSameLink = draft.editing !== null &&
    !("host" in draft.changes || "password" in draft.changes);
  if (isSameLink) await fleet.read([draft.editing], "refresh");
  const state = isSameLink
    ? fleet.snapshot().projectors.find(({ name }) => name === draft.editing)
    : await tryProjector(config, network);
  const verdict = state?.link === "online" || state?.link === "disabled"
    ? "answers"
    : "unreachable";
  return { kind: "tried", verdict, problem: state?.problem ?? null };
}

export function saveDraft(store: inventory.InventoryStore, draft: Draft): Message {
  return { kind: "saved", text: `Saved ${write(store, draft)}` };
}

export function addFound(
  store: inventory.InventoryStore,
  found: readonly discovery.Found[],
): Message {
  const candidates = found
    .filter(({ knownAs }) => knownAs === null)
    .map(({ host, port, name }) => ({ host, port, name: name ?? undefined }));
  const results = inventory.addProjectors(store, candidates, true);
  const added = results.filter(({ kind }) => kind === "added").length;
  const known = found.length > added ? `; ${found.length - added} already in the inventory` : "";
  return { kind: "saved", text: `Added ${counted(added, "projector")}${known}` };
}

export async function importInto(
  store: inventory.InventoryStore,
  typed: string,
  choices: ImportChoices = {},
): Promise<Message> {
  const { addRows, importFile } = await import("../../inventory/importers/mod.ts");
  // A terminal quotes the name of a file that is dropped on it.
  const path = withHome(typed.replace(/^(["'])(.*)\1$/, "$2").replaceAll("\\ ", " "));
  try {
    const { rows, warnings, guesses = [], leftOut } = importFile(path, choices);
    const { added, lines, summary } = addRows(store, rows, false, leftOut);
    const skipped = lines.flatMap(({ text, isSkipped }) => isSkipped ? text : []).join("\n");
    if (added === 0) return { kind: "failed", text: `${summary}\n${skipped}` };
    const notes = [...warnings, skipped].filter(Boolean);
    return { kind: "saved", text: summary, warnings: notes, guesses };
  } catch (error) {
    if (!(error instanceof UnclearFile)) throw error;
    return { kind: "import-question", path: typed, choices, question: error.question };
  }
}

/** Searches every interface, or scans `hosts`, and reports each find until that ends or `signal` aborts. */
export async function searchNetwork(
  fleet: Fleet,
  network: Network,
  signal: AbortSignal,
  report: (message: Message) => void,
  hosts?: readonly string[],
): Promise<void> {
  const listedAt = await discovery.recogniser(fleet.snapshot().projectors, network);
  const options: discovery.DiscoveryOptions = {
    network,
    signal,
    recall(address) {
      const state = listedAt(address);
      if (!state) return undefined;
      const { name, deviceName, manufacturer, model } = state;
      return Promise.resolve({ knownAs: name, name: deviceName, manufacturer, model });
    },
    onFound: (found) => report({ kind: "found", found }),
  };
  if (hosts) return await discovery.scan(hosts, PJLINK_PORT, options);
  await discovery.search({
    ...options,
    hosts: discovery.broadcastAddresses(Deno.networkInterfaces()),
    port: PJLINK_PORT,
    durationMs: discovery.SEARCH_MS,
    listenOn: ["0.0.0.0", "::"].map((host) => ({ host, port: PJLINK_PORT })),
    overhear: (hear) => fleet.subscribe(({ sightings }) => sightings?.forEach(hear)),
    onWarning: (text) => report({ kind: "failed", text }),
  });
}
