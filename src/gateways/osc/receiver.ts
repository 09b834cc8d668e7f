import { fromBuffer, type OscMessageOutput, type OscPacketOutput } from "osc-min";
import { describeAction, wentWrong } from "../../fleet/mod.ts";
import type { OscConfig } from "../../inventory/gateways.ts";
import { formatAddress } from "../../platform/address.ts";
import { Alarm, type Cancel } from "../../platform/clock.ts";
import { InputError } from "../../platform/errors.ts";
import { type Gateway, TooMany } from "../gateway.ts";
import { LIMITS, RateLimit } from "../limits.ts";
import { clashesIn, FAILED, isOurs, isRelease, readAddress } from "./addresses.ts";
import { Cues } from "./cues.ts";
import { type Peer, tell, Watchers } from "./watchers.ts";

/** How long a mistake stands among the hub's warnings, and how many do at once. */
const SHOWN = { ms: 60_000, most: 5 };
const MOST_MISTAKES = 200;
const LONGEST_ADDRESS = 256;

function messagesIn(packet: OscPacketOutput): OscMessageOutput[] {
  return packet.oscType === "bundle" ? packet.elements.flatMap(messagesIn) : [packet];
}

const latin1 = new TextDecoder("latin1");

/** Whether a packet may hold an address of ours. That costs less than to read it. */
export function mayBeOurs(bytes: Uint8Array): boolean {
  return /\/pjconsole/i.test(latin1.decode(bytes));
}

/** Takes the packets of one OSC gateway, however they came. */
export class OscReceiver {
  readonly #config: OscConfig;
  readonly #gateway: Gateway;
  readonly #cues: Cues;
  readonly #watchers: Watchers;
  readonly #lift: Alarm;
  readonly #chatter: RateLimit;
  readonly #unsubscribe: Cancel;
  /** The addresses that operators have been told of. */
  readonly #mistakes = new Set<string>();
  #mistakesIn: unknown;
  #shown: string[] = [];

  constructor(config: OscConfig, gateway: Gateway) {
    this.#config = config;
    this.#gateway = gateway;
    this.#cues = new Cues(gateway);
    this.#watchers = new Watchers(gateway);
    this.#lift = new Alarm(gateway.host.clock, () => this.#show([]));
    this.#chatter = new RateLimit(gateway.host.clock, LIMITS.chatter);
    this.#warnOfClashes();
    // Not in the midst of the fleet's own news.
    const review = new Alarm(gateway.host.clock, () => this.#warnOfClashes());
    const unsubscribe = gateway.fleetCache.subscribe(({ projectors }) =>
      projectors && review.in(0)
    );
    this.#unsubscribe = () => (unsubscribe(), review.clear());
  }

  /** Returns false if the sender is over its limit. */
  hear(bytes: Uint8Array, peer: Peer): boolean {
    const gateway = this.#gateway;
    const { sender } = peer;
    // What a sender says to other programs is counted apart, so that it costs no cue.
    if (!mayBeOurs(bytes)) return this.#chatter.take(sender);
    if (!gateway.messages.take(sender)) return gateway.drop(sender, "too many messages");
    let messages: OscMessageOutput[];
    try {
      messages = messagesIn(fromBuffer(new Uint8Array(bytes)))
        .filter(({ address }) => isOurs(address));
    } catch {
      gateway.drop(sender, "it is not OSC");
      return true;
    }
    if (messages.length > 1) gateway.messages.take(sender, messages.length - 1);
    for (const message of messages.filter(({ args }) => !isRelease(args))) {
      this.#take(message, peer).catch((error) => this.#complain(error, message.address, peer));
    }
    return true;
  }

  close(): void {
    this.#unsubscribe();
    this.#watchers.close();
    this.#lift.clear();
    this.#show([]);
    this.#gateway.host.warn(`${this.#topic} names`, []);
  }

  get #topic(): string {
    return `osc ${formatAddress(this.#config.listen)}`;
  }

  #warnOfClashes(): void {
    const clashes = clashesIn(this.#gateway.fleetCache.scopeOf(this.#config.targets));
    this.#gateway.host.warn(`${this.#topic} names`, clashes.slice(0, SHOWN.most));
  }

  async #take({ address, args }: OscMessageOutput, peer: Peer): Promise<void> {
    const gateway = this.#gateway;
    const scopeNow = (): ReturnType<typeof gateway.fleetCache.scopeOf> =>
      gateway.fleetCache.scopeOf(this.#config.targets);
    // After a reload, an old mistake may be none, or be worth telling again.
    if (this.#mistakesIn !== scopeNow()) this.#mistakes.clear();
    this.#mistakesIn = scopeNow();
    if (address.length > LONGEST_ADDRESS) {
      return void gateway.drop(peer.sender, "an address is too long");
    }
    const wish = readAddress(address, args, scopeNow);
    if (wish.kind === "status") {
      gateway.log(wish.subject, peer.sender, address, true);
      return this.#watchers.add(peer, wish.base, wish.members);
    }
    const [subject, words, intent] = wish.kind === "scene"
      ? [`scene ${wish.scene}`, "", gateway.intendScene(scopeNow(), wish.scene)]
      : [wish.subject, describeAction(wish.action), {
        plan: new Map(wish.members().map(({ name }) => [name, [wish.action]])),
      }];
    const text = words.startsWith("input") ? `${address} ${args[0]?.value}` : address;
    const following = await this.#cues.fire(
      peer.sender,
      `${subject}\n${words}`,
      intent,
      () => gateway.log(subject, peer.sender, text, false),
    );
    await following?.done;
    for (const { projector, state, detail } of following?.current().filter(wentWrong) ?? []) {
      tell(peer, FAILED, address, projector, detail ?? state);
    }
  }

  #complain(error: unknown, address: string, peer: Peer): void {
    const { sender } = peer;
    if (!(error instanceof InputError)) return this.#gateway.host.fail(error);
    tell(peer, FAILED, address, "", error.message);
    if (error instanceof TooMany) return;
    // Finding the nearest name is work, so a sender that keeps at it is soon over its limit.
    this.#gateway.messages.take(sender, this.#gateway.fleetCache.scopeOf([]).names.size / 20);
    if (this.#mistakes.has(address) || this.#mistakes.size >= MOST_MISTAKES) return;
    this.#mistakes.add(address);
    const warning = `OSC from ${sender} did nothing: ${address}: ${error.message}`;
    this.#show([...this.#shown, warning].slice(-SHOWN.most));
    this.#lift.clear();
    this.#lift.in(SHOWN.ms);
  }

  #show(warnings: string[]): void {
    this.#gateway.host.warn(this.#topic, this.#shown = warnings);
  }
}
