import { fromBuffer, type OscMessageOutput, type OscPacketOutput } from "osc-min";
import { describeAction } from "../../fleet/mod.ts";
import type { OscConfig } from "../../inventory/gateways.ts";
import { formatAddress } from "../../platform/address.ts";
import { Alarm } from "../../platform/clock.ts";
import { InputError } from "../../platform/errors.ts";
import { type Gate, TooMany } from "../gate.ts";
import { isOurs, isRelease, readAddress } from "./addresses.ts";
import { Cues } from "./cues.ts";
import { type Peer, Watchers } from "./watchers.ts";

/** How long a mistake stands among the hub's warnings, and how many do at once. */
const SHOWN = { ms: 60_000, most: 5 };
const MOST_MISTAKES = 200;
const LONGEST_ADDRESS = 256;

function messagesIn(packet: OscPacketOutput): OscMessageOutput[] {
  return packet.oscType === "bundle" ? packet.elements.flatMap(messagesIn) : [packet];
}

/** Takes the packets of one OSC gateway, however they came. */
export class Desk {
  readonly #config: OscConfig;
  readonly #gate: Gate;
  readonly #cues: Cues;
  readonly #watchers: Watchers;
  readonly #lift: Alarm;
  /** The addresses that operators have been told of. */
  readonly #mistakes = new Set<string>();
  #mistakesIn: unknown;
  #shown: string[] = [];

  constructor(config: OscConfig, gate: Gate) {
    this.#config = config;
    this.#gate = gate;
    this.#cues = new Cues(gate);
    this.#watchers = new Watchers(gate);
    this.#lift = new Alarm(gate.host.clock, () => this.#show([]));
  }

  /** Returns false if the sender is over its limit. */
  hear(bytes: Uint8Array, peer: Peer): boolean {
    const gate = this.#gate;
    if (!gate.messages.take(peer.sender)) return gate.refuse(peer.sender, "too many messages");
    let messages: OscMessageOutput[];
    try {
      messages = messagesIn(fromBuffer(new Uint8Array(bytes)));
    } catch {
      gate.refuse(peer.sender, "it is not OSC");
      return true;
    }
    if (messages.length > 1) gate.messages.take(peer.sender, messages.length - 1);
    for (const message of messages) {
      if (!isOurs(message.address) || isRelease(message.args)) continue;
      this.#take(message, peer).catch((error) =>
        this.#complain(error, message.address, peer.sender)
      );
    }
    return true;
  }

  close(): void {
    this.#watchers.close();
    this.#lift.clear();
    this.#show([]);
  }

  async #take({ address, args }: OscMessageOutput, peer: Peer): Promise<void> {
    const gate = this.#gate;
    const scopeNow = (): ReturnType<typeof gate.mirror.scopeOf> =>
      gate.mirror.scopeOf(this.#config.targets);
    // After a reload, an old mistake may be none, or be worth telling again.
    if (this.#mistakesIn !== scopeNow()) this.#mistakes.clear();
    this.#mistakesIn = scopeNow();
    if (address.length > LONGEST_ADDRESS) {
      return void gate.refuse(peer.sender, "an address is too long");
    }
    const wish = readAddress(address, args, scopeNow);
    if (wish.kind === "status") {
      gate.log(wish.subject, peer.sender, address, true);
      return this.#watchers.add(peer, wish.base, wish.members);
    }
    const [subject, words, intent] = wish.kind === "scene"
      ? [`scene ${wish.scene}`, "", gate.intendScene(scopeNow(), wish.scene)]
      : [wish.subject, describeAction(wish.action), {
        plan: new Map(wish.members().map(({ name }) => [name, [wish.action]])),
      }];
    const text = words.startsWith("input") ? `${address} ${args[0]?.value}` : address;
    await this.#cues.fire(
      peer.sender,
      `${subject}\n${words}`,
      intent,
      () => gate.log(subject, peer.sender, text, false),
    );
  }

  #complain(error: unknown, address: string, sender: string): void {
    if (!(error instanceof InputError)) return this.#gate.host.fail(error);
    if (error instanceof TooMany) return void this.#gate.refuse(sender, error.message);
    // Finding the nearest name is work, so a sender that keeps at it is soon over its limit.
    this.#gate.messages.take(sender, this.#gate.mirror.scopeOf([]).names.size / 20);
    if (this.#mistakes.has(address) || this.#mistakes.size >= MOST_MISTAKES) return;
    this.#mistakes.add(address);
    const warning = `OSC from ${sender} did nothing: ${address}: ${error.message}`;
    this.#show([...this.#shown, warning].slice(-SHOWN.most));
    this.#lift.clear();
    this.#lift.in(SHOWN.ms);
  }

  #show(warnings: string[]): void {
    this.#gate.host.warn(`osc ${formatAddress(this.#config.listen)}`, this.#shown = warnings);
  }
}
