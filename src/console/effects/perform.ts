import type { Network } from "../../client/mod.ts";
import type { Fleet } from "../../fleet/mod.ts";
import { type Services, servicesOf, type Story, type StoryQuery } from "../../fleet/services.ts";
import type { InventoryStore } from "../../inventory/mod.ts";
import { InputError } from "../../platform/errors.ts";
import type { Terminal } from "../../terminal/mod.ts";
import type { Effect, Message } from "../model/model.ts";
import { summaryOf } from "../views/link.ts";

/** What effects act on. */
export interface EffectContext {
  fleet: Fleet;
  terminal: Terminal;
  network: Network;
  /** Undefined where there is no inventory. The keys that would need one are then disabled. */
  store: InventoryStore | undefined;
  /** Stops the latest search of the network. */
  search?: AbortController;
  /** Takes the messages of an effect that has more than one. */
  dispatch(message: Message): void;
  chooseDemo(): void;
  quit(): void;
}

/** Loaded on first use, so that the console starts sooner. */
function inventoryEffects(): Promise<typeof import("./inventory.ts")> {
  return import("./inventory.ts");
}

/** History has links by whole hours, so the last hour is taken from the running counts. */
async function timelineStories(
  services: Services,
  query: StoryQuery,
  withLastHour: boolean,
): Promise<Story[]> {
  const stories = await services.stories(query);
  if (!withLastHour) return stories;
  const qualities = await services.linkQuality(stories.map(({ name }) => name));
  return stories.map((story, index) => {
    const quality = qualities[index];
    return quality ? { ...story, link: summaryOf(quality) } : story;
  });
}

async function search(context: EffectContext, hosts: string[] | undefined): Promise<void> {
  context.search = new AbortController();
  const { signal } = context.search;
  const report = (message: Message): void => {
    if (!signal.aborted) context.dispatch(message);
  };
  const { searchNetwork } = await inventoryEffects();
  try {
    await searchNetwork(context.fleet, context.network, signal, report, hosts);
  } finally {
    report({ kind: "search-ended" });
  }
}

/** Carries out an effect. Resolves with the message that tells `update` the result, if any. */
export async function perform(effect: Effect, context: EffectContext): Promise<Message | void> {
  const { fleet, terminal, network, store } = context;
  switch (effect.kind) {
    case "submit":
      await fleet.submit(effect.submission);
      return;
    case "cancel":
      return await fleet.cancel(effect.ids);
    case "pause":
      return await servicesOf(fleet).mark(effect.request);
    case "change-hours": {
      const answers = await servicesOf(fleet).changeHours(effect.request);
      return { kind: "done", text: answers.map(({ text }) => text).join("; ") };
    }
    case "note":
      await servicesOf(fleet).note(effect.projectors, effect.text);
      return { kind: "done", text: "The note is in the maintenance log" };
    case "story": {
      const [story] = await servicesOf(fleet).stories(effect.query);
      return story && { kind: "story", story, until: effect.query.until };
    }
    case "link-quality": {
      const [quality = null] = await servicesOf(fleet).linkQuality([effect.projector]);
      return { kind: "link-quality", projector: effect.projector, quality };
    }
    case "probe": {
      const request = { projector: effect.projector, exercise: false };
      return { kind: "probed", result: await servicesOf(fleet).probe(request) };
    }
    case "stop-probe":
      return await servicesOf(fleet).stopProbe(effect.projector);
    case "timeline": {
      const stories = await timelineStories(servicesOf(fleet), effect.query, effect.withLastHour);
      return { kind: "timeline", scale: effect.scale, stories };
    }
    case "moment": {
      const [own, others] = await Promise.all([
        fleet.history(effect.own),
        fleet.history(effect.others),
      ]);
      return { kind: "moment", key: effect.key, own, others };
    }
    case "save-traffic": {
      const { saveTraffic } = await import("./traffic_file.ts");
      return { kind: "done", text: saveTraffic(effect.entries, network.clock.now()) };
    }
    case "read":
      return await fleet.read(effect.projectors, effect.depth);
    case "history":
      return { kind: "history", entries: await fleet.history(effect.query) };
    case "try": {
      const { tryDraft } = await inventoryEffects();
      return await tryDraft(store!, effect.draft, fleet, network);
    }
    case "save": {
      const { saveDraft } = await inventoryEffects();
      return saveDraft(store!, effect.draft);
    }
    case "add-found": {
      const { addFound } = await inventoryEffects();
      return addFound(store!, effect.found);
    }
    case "import": {
      const { importInto } = await inventoryEffects();
      return await importInto(store!, effect.path, effect.choices);
    }
    case "search":
      return await search(context, effect.hosts);
    case "stop-search":
      return context.search?.abort();
    case "bell":
      return terminal.bell();
    case "repaint":
      return terminal.repaint();
    case "suspend":
      if (await terminal.suspend()) return;
      throw new InputError("Cannot suspend: that needs /bin/kill");
    case "demo":
      context.chooseDemo();
      return context.quit();
    case "quit":
      return context.quit();
  }
}
