import { type Action, type Command, type Following, hasEnded } from "../../fleet/mod.ts";
import type { Intent } from "../../fleet/targeting.ts";
import type { Gateway } from "../gateway.ts";

/** A blank or a freeze that cannot be sent within this time is dropped, since it would fire late. */
const CUE_MS = 3000;
/** The same message again within this time is a repeat: some senders repeat while a button is down. */
const REPEAT_MS = 150;
const MOST_CUES = 1024;

interface Cue {
  heardAt: number;
  commands(): Command[];
}

function isTimed(action: Action): boolean {
  return action.kind === "mute" || action.kind === "freeze";
}

/** Turns messages into commands, and a message that repeats while its command is under way into none. */
export class Cues {
  readonly #gateway: Gateway;
  readonly #last = new Map<string, Cue>();
  #turn: Promise<unknown> = Promise.resolve();

  constructor(gateway: Gateway) {
    this.#gateway = gateway;
  }

  /** Messages are taken strictly in order. For a repeat, `onNew` is not called, and there is nothing to follow. */
  fire(
    sender: string,
    key: string,
    intent: Intent,
    onNew: () => void,
  ): Promise<Following | undefined> {
    const fired = this.#turn.then(() => this.#fire(sender, key, intent, onNew));
    this.#turn = fired.catch(() => {});
    return fired;
  }

  async #fire(
    sender: string,
    key: string,
    intent: Intent,
    onNew: () => void,
  ): Promise<Following | undefined> {
    const heardAt = this.#gateway.host.clock.ticks();
    const last = this.#last.get(key);
    const commands = last?.commands() ?? [];
    const isCue = !intent.scene && [...intent.plan.values()].flat().every(isTimed);
    const open = commands.filter((command) => !hasEnded(command));
    // A cue that is pressed again before it was sent is given anew, so that `CUE_MS` starts again.
    const isUnderWay = open.length > 0 && (!isCue || open.every(({ sent }) => sent));
    const mayBeRepeat = last && (heardAt - last.heardAt < REPEAT_MS || isUnderWay);
    if (mayBeRepeat && !this.#isOvertaken(commands)) {
      last.heardAt = heardAt;
      return undefined;
    }
    this.#last.delete(key);
    onNew();
    const following = await this.#gateway.give(sender, intent, isCue ? CUE_MS : undefined);
    if (this.#last.size >= MOST_CUES) this.#last.delete(this.#last.keys().next().value!);
    this.#last.set(key, { heardAt, commands: following.current });
    return following;
  }

  /** After blank and unblank, another blank is no repeat, even if the first has not ended. */
  #isOvertaken(commands: readonly Command[]): boolean {
    const lastId = commands.at(-1)?.id ?? 0;
    return commands.some(({ projector, action }) => {
      const { queue = [], recent = [] } = this.#gateway.fleetCache.find(projector) ?? {};
      return [...queue, ...recent].some((other) =>
        other.id > lastId && other.action.kind === action.kind
      );
    });
  }
}
