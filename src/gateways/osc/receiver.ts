import { fromBuffer, type OscMessageOutput, type OscPacketOutput } from "osc-min";
import { describeAction, wentWrong } from "../../fleet/mod.ts";
import type { Intent } from "../../fleet/targeting.ts";
import type { OscConfig } from "../../inventory/gateways.ts";
import { formatAddress } from "../../platform/address.ts";
import { Alarm, type Cancel } from "../../platform/clock.ts";
import { InputError } from "../../platform/errors.ts";
import type { Scope } from "../fleet_cache.ts";
import { type Gateway, TooMany } from "../gateway.ts";
import { LIMITS, RateLimit } from "../limits.ts";
import { clashesIn, FAILED, isOurs, isRelease, type OscRequest, readAddress } from "./addresses.ts";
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

/** Whether a packet may contain an address of ours. This is cheaper than decoding it. */
export function mayBeOurs(bytes: Uint8Array): boolean {
  return /\/pjconsole/i.test(latin1.decode(bytes));
}

/** Takes the packets of one OSC gateway, however they came. */
export class OscReceiver {
  readonly #config: OscConfig;
  readonly #gateway: Gateway;
  readonly #cues: Cues;
  readonly #watchers: Watchers;
  readonly #expiry: Alarm;
  readonly #chatter: RateLimit;
  readonly #unsubscribe: Cancel;
  /** The addresses that operators have been told of. */
  readonly #mistakes = new Set<string>();
  /** The scope in which they were mistakes. */
  #mistakesIn: Scope | undefined;
  #shown: string[] = [];

  constructor(config: OscConfig, gateway: Gateway) {
    this.#config = config;
    this.#gateway = gateway;
    this.#cues = new Cues(gateway);
    this.#watchers = new Watchers(gateway);
    this.#expiry = new Alarm(gateway.host.clock, () => this.#show([]));
    this.#chatter = new RateLimit(gateway.host.clock, LIMITS.chatter);
    this.#warnOfClashes();
    // A warning is itself a change of the fleet, so it waits until this change has been handed out.
    const review = new Alarm(gateway.host.clock, () => this.#warnOfClashes());
    const unsubscribe = gateway.fleetCache.subscribe(({ projectors }) => {
      if (projectors) review.in(0);
    });
    this.#unsubscribe = () => {
      unsubscribe();
      review.clear();
    };
  }

  /** Returns false if the sender is over its limit. */
  hear(bytes: Uint8Array, peer: Peer): boolean {
    const gateway = this.#gateway;
    const { sender } = peer;
    // What a sender says to other programs is counted apart, so that it costs no cue.
    if (!mayBeOurs(bytes)) return this.#chatter.take(sender);
    if (!gateway.messages.take(sender)) {
      gateway.drop(sender, "too many messages");
      return false;
    }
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
    this.#expiry.clear();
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
    const scopeNow = (): Scope => gateway.fleetCache.scopeOf(this.#config.targets);
    // After a reload, an old mistake may be none, or be worth telling again.
    if (this.#mistakesIn !== scopeNow()) this.#mistakes.clear();
    this.#mistakesIn = scopeNow();
    if (address.length > LONGEST_ADDRESS) {
      gateway.drop(peer.sender, "an address is too long");
      return;
    }
    const request = readAddress(address, args, scopeNow);
    if (request.kind === "status") {
      gateway.log(request.subject, peer.sender, address, true);
      return this.#watchers.add(peer, request.base, request.members);
    }
    const { subject, key, intent } = this.#cueOf(request, scopeNow());
    const isInput = request.kind === "action" && request.action.kind === "input";
    const text = isInput ? `${address} ${args[0]?.value}` : address;
    const log = (): void => gateway.log(subject, peer.sender, text, false);
    const following = await this.#cues.fire(peer.sender, key, intent, log);
    await following?.done;
    for (const { projector, state, detail } of following?.current().filter(wentWrong) ?? []) {
      tell(peer, FAILED, address, projector, detail ?? state);
    }
  }

  /** What a request commands, and its subject in the traffic log. A repeat has the same `key`. */
  #cueOf(
    request: Exclude<OscRequest, { kind: "status" }>,
    scope: Scope,
  ): { subject: string; key: string; intent: Intent } {
    if (request.kind === "scene") {
      const subject = `scene ${request.scene}`;
      return {
        subject,
        key: `${subject}\n`,
        intent: this.#gateway.intendScene(scope, request.scene),
      };
    }
    const { subject, action, members } = request;
    const plan = new Map(members().map(({ name }) => [name, [action]]));
    return { subject, key: `${subject}\n${describeAction(action)}`, intent: { plan } };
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
    this.#expiry.clear();
    this.#expiry.in(SHOWN.ms);
  }

  #show(warnings: string[]): void {
    this.#shown = warnings;
    this.#gateway.host.warn(this.#topic, warnings);
  }
}
