import type { WireEvent } from "../client/mod.ts";
import { type Fleet, follow, type Following, Refusal, submissionOf } from "../fleet/mod.ts";
import { planScene } from "../fleet/scenes.ts";
import type { Intent } from "../fleet/targeting.ts";
import type { GatewayConfig } from "../inventory/gateways.ts";
import { findScene, noSuchScene, type Scene } from "../inventory/mod.ts";
import { Alarm, type Clock } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import { memberTest } from "../platform/subnets.ts";
import { Connections } from "./connections.ts";
import { LIMITS, RateLimit } from "./limits.ts";
import type { FleetCache, Scope } from "./fleet_cache.ts";

/** What gateways get from their hub. */
export interface GatewayHost {
  clock: Clock;
  /** The fleet, with commands in the name of `user`. It is read-only where the hub is. */
  fleetOf(user: string): Fleet;
  logTraffic(subject: string, event: WireEvent, isRoutine: boolean): void;
  /** Replaces the standing warnings on a topic. */
  warn(topic: string, warnings: readonly string[]): void;
  /** Says what keeps an address from being served, or with null that nothing does. */
  setTrouble(trouble: string | null): void;
  /** Says what has lately been dropped, or with null that nothing has. */
  setComplaint(complaint: string | null): void;
  /** Takes a bug. The gateway is then closed and opened again. */
  fail(error: unknown): void;
}

/** One address that is being listened on. */
export interface GatewayServer {
  /** Takes new settings. False if it must be opened anew for them; throws if it keeps some old ones. */
  adopt?(config: GatewayConfig): boolean;
  close(): void | Promise<void>;
}

/** A sender has given more commands than it may. */
export class TooMany extends Refusal {}
/** A name stands for nothing that the sender may see. */
export class NotFound extends InputError {}

const MOST_REMEMBERED = 4096;
/** How long a complaint stands after its last cause. */
const COMPLAINT_MS = 5 * 60_000;

/** What all addresses of one gateway share: their way to the fleet, and their limits. */
export class Gateway {
  readonly host: GatewayHost;
  readonly fleetCache: FleetCache;
  readonly messages: RateLimit;
  readonly #kind: GatewayConfig["kind"];
  readonly #connecting: RateLimit;
  readonly #commands: RateLimit;
  readonly #refusals: RateLimit;
  readonly #allowed = new WeakMap<
    readonly string[],
    { test(host: string): boolean; known: Map<string, boolean> }
  >();
  readonly #connections: Connections;
  readonly #expiry: Alarm;
  #complainedAt = -Infinity;

  constructor(kind: GatewayConfig["kind"], host: GatewayHost, fleetCache: FleetCache) {
    this.#kind = kind;
    this.host = host;
    this.fleetCache = fleetCache;
    this.messages = new RateLimit(host.clock, kind === "pjlink" ? LIMITS.lines : LIMITS.messages);
    this.#connections = new Connections(LIMITS.connections[kind]);
    this.#expiry = new Alarm(host.clock, () => host.setComplaint(null));
    this.#connecting = new RateLimit(host.clock, LIMITS.connecting);
    this.#commands = new RateLimit(host.clock, LIMITS.commands);
    this.#refusals = new RateLimit(host.clock, LIMITS.refusals);
  }

  /** Whether a sender is in `allow`. A stranger is noted in the traffic, and told nothing. */
  allows({ allow }: GatewayConfig, sender: string): boolean {
    const { test, known } = this.#allowed.getOrInsertComputed(
      allow,
      () => ({ test: memberTest(allow), known: new Map() }),
    );
    if (known.size >= MOST_REMEMBERED) known.clear();
    const isAllowed = known.getOrInsertComputed(sender, test);
    if (!isAllowed) this.refuse(sender, 'it is not in "allow"');
    return isAllowed;
  }

  /** Counts a new connection in, and returns what counts it out; undefined if it must be closed. */
  admit(config: GatewayConfig, sender: string, hangUp: () => void): (() => void) | undefined {
    if (!this.allows(config, sender)) return undefined;
    if (!this.#connecting.take(sender)) {
      this.drop(sender, "too many new connections");
      return undefined;
    }
    if (this.#connections.isFull) {
      const loser = this.#connections.makeRoomFor(sender);
      this.drop(loser ?? sender, "too many connections");
      if (loser === undefined) return undefined;
    }
    this.#connections.add(sender, hangUp);
    return () => this.#connections.remove(sender, hangUp);
  }

  /** Refuses something, and raises a trouble too, because it may have been a cue. */
  drop(sender: string, why: string): void {
    this.complain(`The ${this.#kind} gateway has dropped what ${sender} sent: ${why}`);
    this.refuse(sender, why);
  }

  /** Raises a trouble that lasts for `COMPLAINT_MS`. It is replaced at most once a second. */
  complain(complaint: string): void {
    const now = this.host.clock.ticks();
    if (now < this.#complainedAt + 1000) return;
    this.#complainedAt = now;
    this.host.setComplaint(complaint);
    this.#expiry.clear();
    this.#expiry.in(COMPLAINT_MS);
  }

  /** Ends its complaint. */
  stop(): void {
    this.#expiry.clear();
    this.host.setComplaint(null);
  }

  /** Notes a refusal in the traffic, unless there is a flood of them. */
  refuse(sender: string, why: string): void {
    if (!this.#refusals.take()) return;
    const text = `refused ${sender}: ${why}`;
    this.host.logTraffic(this.#kind, { kind: "failure", text }, false);
  }

  /** Notes what a sender asked about some projectors. A routine question is hidden with the polls. */
  log(subject: string, sender: string, text: string, isRoutine: boolean): void {
    const remark = `from ${this.nameOf(sender)}`;
    this.host.logTraffic(
      subject,
      { kind: "datagram", text: text.slice(0, 200), remark },
      isRoutine,
    );
  }

  /** What history calls a sender. The prefix keeps it from passing for a user, or for the schedule. */
  nameOf(sender: string): string {
    return `${this.#kind}:${sender}`;
  }

  /** Queues a plan in the sender's name. Throws a `Refusal` if nothing was queued. */
  give(sender: string, { plan, scene }: Intent, sendWithinMs?: number): Promise<Following> {
    if (!this.#commands.take(sender, 1 + plan.size / 20)) {
      this.drop(sender, "too many commands");
      throw new TooMany("Too many commands");
    }
    return follow(this.host.fleetOf(this.nameOf(sender)), {
      ...submissionOf(plan, scene),
      sendWithinMs,
    });
  }

  /** The scenes that stay within a scope. */
  scenesIn(scope: Scope): Scene[] {
    return scope.info.scenes.filter((scene) => this.#staysIn(scene, scope));
  }

  /** The plan of a scene. Throws if there is none of that name, or if it reaches beyond the scope. */
  intendScene(scope: Scope, name: string): Intent {
    const scene = findScene(scope.info.scenes, name);
    if (!scene) throw new NotFound(noSuchScene(this.scenesIn(scope), name));
    if (!this.#staysIn(scene, scope)) {
      throw new Refusal(`The scene "${scene.name}" reaches beyond "targets"`);
    }
    return { plan: planScene(scene, scope.projectors), scene: scene.name };
  }

  #staysIn({ steps }: Scene, { names }: Scope): boolean {
    const whole = this.fleetCache.scopeOf([]);
    if (names.size === whole.names.size) return true;
    const reached = whole.targets.select(steps.flatMap(({ targets }) => targets));
    return reached.every(({ name }) => names.has(name));
  }
}
