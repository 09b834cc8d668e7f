import { type Command, hasEnded, type ProjectorState } from "../fleet/mod.ts";
import { addressKey } from "../inventory/mod.ts";
import { isLit } from "../pjlink/mod.ts";
import type { Clock } from "../platform/clock.ts";
import { settingsSetBy } from "../projector/commands/goals.ts";
import { mayHaveWorked } from "./may_have_worked.ts";

/** What has happened to projectors that no command explains. */
export interface Unexplained {
  /** Those that answer again after a loss of contact. */
  returned: string[];
  /** Those whose power changed, with whether they are lit now. */
  switched: Map<string, boolean>;
  /** Those whose input changed, with its code. */
  inputs: Map<string, string>;
}

/** One projector as it was last seen. All times are ticks. */
interface Contact {
  address: string;
  wasLit?: boolean;
  input?: string | undefined;
  lost?: { at: number; wasDown: boolean } | undefined;
  returnedAt: number;
  /** Since when it has been on and in contact, with no command. */
  steadySince: number;
  /** The power that the last command left it with, until that has been seen. */
  commanded?: { isLit: boolean; at: number } | undefined;
}

/** A failed try or two is no loss of contact: a wall panel may have been using the connection. */
const LOSS_MS = 3000;
/** No projector restarts this fast. If it is cooling after a shorter loss, it was switched off. */
const BRIEF_LOSS_MS = 30_000;
/** For so long after a return, the power that is shown may still be that from before. */
const STALE_MS = 5000;
const COMMAND_SHOWS_MS = 40_000;
/** A projector that has just started may pick an input by itself, which is nobody's choice. */
const SETTLES_MS = 15_000;

/** Tells a remote control from a loss of the mains. Only a hub does, since only it sees all commands. */
export class ContactWatch {
  readonly #clock: Clock;
  readonly #contacts = new Map<string, Contact>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Takes in the commands that have ended, since their effects may show only afterwards. */
  noteCommands(commands: readonly Command[]): void {
    const at = this.#clock.ticks();
    for (const command of commands.filter(hasEnded)) {
      const contact = this.#contacts.get(command.projector);
      const { power } = settingsSetBy(command.action);
      if (!contact || power === undefined || !command.sent) continue;
      // After a failed command the power may fall back, which must not look like a remote control.
      contact.commanded = { isLit: mayHaveWorked(command) ? power : !power, at };
    }
  }

  /** Compares projectors with how they were last seen. */
  observe(states: readonly ProjectorState[]): Unexplained {
    const news: Unexplained = { returned: [], switched: new Map(), inputs: new Map() };
    const ticks = this.#clock.ticks();
    for (const state of states) {
      const { link, quiet, power } = state;
      if (link === "connecting" || link === "disabled") continue;
      const contact = this.#contactWith(state, ticks);
      if (link !== "online" || quiet) {
        contact.lost = { at: contact.lost?.at ?? ticks, wasDown: link !== "online" };
      } else if (power) {
        this.#observePower(state, contact, ticks, news);
        this.#observeInput(state, contact, ticks, news);
      }
    }
    return news;
  }

  #observePower(state: ProjectorState, contact: Contact, ticks: number, news: Unexplained): void {
    const { name, power, queue } = state;
    const { wasLit, lost, commanded } = contact;
    const isLitNow = isLit(power!);
    const lostMs = lost ? ticks - lost.at : 0;
    const wasSwitchedOff = wasLit && power === "cooling" && lostMs < BRIEF_LOSS_MS;
    const isBack = (lost?.wasDown || lostMs >= LOSS_MS) && !wasSwitchedOff;
    if (isBack) contact.returnedAt = ticks;
    const hasChanged = wasLit === !isLitNow;
    const isLateNews = hasChanged && power !== "cooling" && ticks - contact.returnedAt < STALE_MS;
    const isCommanded = commanded?.isLit === isLitNow && ticks - commanded.at < COMMAND_SHOWS_MS;
    // A change that is seen while a power command runs may be older than that command.
    const isUnderWay = queue.some(({ action }) => "power" in settingsSetBy(action));
    if (isBack || isLateNews) news.returned.push(name);
    else if (hasChanged && !isCommanded && !isUnderWay) news.switched.set(name, isLitNow);
    if (isCommanded) contact.commanded = undefined;
    contact.wasLit = isLitNow;
    contact.lost = undefined;
  }

  #observeInput(state: ProjectorState, contact: Contact, ticks: number, news: Unexplained): void {
    const { name, power, input, queue } = state;
    const hasJustReturned = contact.returnedAt === ticks;
    const isSteady = power === "on" && queue.length === 0 && !hasJustReturned;
    if (!isSteady) contact.steadySince = ticks;
    // The input that it starts on is nobody's choice, however late that is read.
    if (power !== "on") contact.input = undefined;
    const hasChanged = input && contact.input && input.code !== contact.input;
    if (hasChanged && ticks - contact.steadySince >= SETTLES_MS) news.inputs.set(name, input.code);
    if (power === "on") contact.input = input?.code ?? contact.input;
  }

  #contactWith(state: ProjectorState, ticks: number): Contact {
    const address = addressKey(state);
    const old = this.#contacts.get(state.name);
    // After an edit, the name may stand for another projector.
    if (old?.address === address) return old;
    const contact = { address, returnedAt: -Infinity, steadySince: ticks };
    this.#contacts.set(state.name, contact);
    return contact;
  }
}
