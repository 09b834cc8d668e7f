import type { Network } from "../client/mod.ts";
import type { Fleet } from "../fleet/mod.ts";
import type { InventoryStore } from "../inventory/mod.ts";
import { Alarm, within } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import { loadWidthTables, type Terminal } from "../terminal/mod.ts";
import { type EffectContext, perform } from "./effects/perform.ts";
import type { Message, Model } from "./model/model.ts";
import { initialModel, update } from "./update.ts";
import { view } from "./views/view.ts";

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
/** A terminal that is stalled from the start must not keep the polling from starting. */
const FIRST_FRAME_WAIT_MS = 100;
/** The fleet's news is painted at most this often; a key is painted at once. */
const FRAME_GAP_MS = 50;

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
  const context: EffectContext = {
    fleet,
    terminal,
    network,
    store,
    dispatch,
    chooseDemo: () => options.welcome?.onDemo(),
    quit: ended.resolve,
  };

  function dispatch(message: Message): void {
    if (isOver) return;
    if (message.kind === "input") network.budget.noteKey();
    const next = update(model, message, clock.now());
    model = next.model;
    if (message.kind === "fleet") frame.at(paintedAt + FRAME_GAP_MS);
    else paint();
    for (const effect of next.effects ?? []) {
      perform(effect, context).then(dispatchResult, dispatchFailure);
    }
  }

  function dispatchResult(result: Message | void): void {
    if (result) dispatch(result);
  }

  function dispatchFailure(error: unknown): void {
    if (!(error instanceof InputError)) throw error;
    dispatch({ kind: "failed", text: error.message });
  }

  const unsubscribe = fleet.subscribe((change) => dispatch({ kind: "fleet", change }));
  signal.addEventListener("abort", () => ended.resolve());
  terminal.open({
    input: (inputs) => dispatch({ kind: "input", inputs }),
    resized: (size) => dispatch({ kind: "resize", size }),
    lost: ended.resolve,
  });
  ticker.in(TICK_MS);
  await within(clock, FIRST_FRAME_WAIT_MS, paint());
  await loadWidthTables();
  options.onShown?.();
  if (!signal.aborted) await ended.promise;
  isOver = true;
  unsubscribe();
  frame.clear();
  ticker.clear();
  context.search?.abort();
}
