import type { Network } from "../client/mod.ts";
import type { Fleet } from "../fleet/mod.ts";
import { type Services, servicesOf, type Story, type StoryQuery } from "../fleet/services.ts";
import type { InventoryStore } from "../inventory/mod.ts";
import { Alarm, within } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import { loadWidthTables, type Terminal } from "../terminal/mod.ts";
import type { Effect, Message, Model } from "./model/model.ts";
import { initialModel, update } from "./update.ts";
import { view } from "./views/view.ts";
import { summaryOf } from "./views/link.ts";

/** What a console runs on. */
export interface ConsoleOptions {
  fleet: Fleet;
  terminal: Terminal;
  network: Network;
  /** Where `a`, `e` and `d` write; undefined where there is no inventory. */
  store: InventoryStore | undefined;
  kiosk: boolean;
  view?: Model["view"] | undefined;
  /** Opens on the welcome. `onDemo` is called, and the console ends, if the demo is chosen there. */
  welcome?: (Model["welcome"] & { onDemo(): void }) | undefined;
  /** Ends the console from outside. */
  signal: AbortSignal;
  /** Called once the first frame is out: the time for work that would have delayed it. */
  onShown?: () => void;
}

const TICK_MS = 1000;
/** The fleet's news is painted at most this often; a key is painted at once. */
const FRAME_GAP_MS = 50;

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

/** Runs the console until the operator quits or the terminal goes away. The caller closes both. */
export async function runConsole(options: ConsoleOptions): Promise<void> {
  const { fleet, terminal, network, store, kiosk, signal } = options;
  const { clock } = network;
  const ended = Promise.withResolvers<void>();
  let model = initialModel(fleet.snapshot(), terminal.size, clock.now(), {
    kiosk,
    canEdit: !!store,
    whyNoEdits: kiosk ? undefined : store?.whyReadOnly?.(),
    ascii: terminal.ascii,
    welcome: options.welcome,
  }, options.view);
  let search: AbortController | undefined;
  let paintedAt = -Infinity;
  let isOver = false;

  const paint = (): Promise<void> => {
    frame.clear();
    paintedAt = clock.ticks();
    return terminal.paint(() => view(model));
  };
  const frame = new Alarm(clock, paint);
  const ticker = new Alarm(clock, () => {
    ticker.in(TICK_MS);
    dispatch({ kind: "tick" });
  });

  function dispatch(message: Message): void {
    if (isOver) return;
    if (message.kind === "input") network.budget.noteKey();
    const next = update(model, message, clock.now());
    model = next.model;
    if (message.kind === "fleet") frame.at(paintedAt + FRAME_GAP_MS);
    else paint();
    for (const effect of next.effects ?? []) {
      perform(effect).then((result) => result && dispatch(result), (error) => {
        if (!(error instanceof InputError)) throw error;
        dispatch({ kind: "failed", text: error.message });
      });
    }
  }

  async function perform(effect: Effect): Promise<Message | void> {
    const inventoryEffects = (): Promise<typeof import("./effects/inventory.ts")> =>
      import("./effects/inventory.ts");
    switch (effect.kind) {
      case "submit":
        return void await fleet.submit(effect.submission);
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
        const { saveTraffic } = await import("./effects/traffic_file.ts");
        return { kind: "done", text: saveTraffic(effect.entries, clock.now()) };
      }
      case "read":
        return await fleet.read(effect.projectors, effect.depth);
      case "history":
        return { kind: "history", entries: await fleet.history(effect.query) };
      case "try":
        return await (await inventoryEffects()).tryDraft(store!, effect.draft, fleet, network);
      case "save":
        return (await inventoryEffects()).saveDraft(store!, effect.draft);
      case "add-found":
        return (await inventoryEffects()).addFound(store!, effect.found);
      case "import":
        return await (await inventoryEffects()).importInto(store!, effect.path, effect.choices);
      case "search": {
        const { signal } = search = new AbortController();
        const report = (message: Message): void => signal.aborted ? undefined : dispatch(message);
        return await (await inventoryEffects()).searchNetwork(
          fleet,
          network,
          signal,
          report,
          effect.hosts,
        )
          .finally(() => report({ kind: "search-ended" }));
      }
      case "stop-search":
        return search?.abort();
      case "bell":
        return terminal.bell();
      case "repaint":
        return terminal.repaint();
      case "suspend":
        if (await terminal.suspend()) return;
        throw new InputError("Cannot suspend: that needs /bin/kill");
      case "demo":
        options.welcome?.onDemo();
        return ended.resolve();
      case "quit":
        return ended.resolve();
    }
  }

  const unsubscribe = fleet.subscribe((change) => dispatch({ kind: "fleet", change }));
  signal.addEventListener("abort", () => ended.resolve());
  terminal.open({
    input: (inputs) => dispatch({ kind: "input", inputs }),
    resized: (size) => dispatch({ kind: "resize", size }),
    lost: ended.resolve,
  });
  ticker.in(TICK_MS);
  // A terminal that is stalled from the start must not keep the polling from starting.
  await within(clock, 100, paint());
  await loadWidthTables();
  options.onShown?.();
  if (!signal.aborted) await ended.promise;
  isOver = true;
  unsubscribe();
  frame.clear();
  ticker.clear();
  search?.abort();
}
