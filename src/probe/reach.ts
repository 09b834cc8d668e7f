import { LinkFailure, type Network, type Socket } from "../client/mod.ts";
import type { ProbeFinding, ReachStep } from "../fleet/probing.ts";
import type { ProjectorConfig } from "../inventory/mod.ts";
import type { AuthMethod } from "../pjlink/mod.ts";
import { within } from "../platform/clock.ts";
import { causeOf } from "../platform/errors.ts";
import { type Obstacle, OBSTACLES } from "./obstacles.ts";
import type { PasswordTry } from "./record.ts";
import type { ProbeWire } from "./wire.ts";

// The first contact. It goes step by step, so that a failure can name its step.

/** Another controller may hold the one connection for a moment. */
const BUSY = { forMs: 4000, pauseMs: 250 };
const FIRST_QUESTION = "%1POWR ?";

/** The probe cannot get past a step. */
export class Unreachable extends Error {
  readonly step: ReachStep;
  readonly finding: ProbeFinding;

  constructor(name: Obstacle, cause = "") {
    super(name);
    const { step, section, detail, advice } = OBSTACLES[name];
    this.step = step;
    this.finding = { name, detail: detail(cause), advice, section, handled: false };
  }
}

function obstacleToDialling(error: unknown): Unreachable {
  if (error instanceof Deno.errors.ConnectionRefused) return new Unreachable("port-closed");
  if (error instanceof LinkFailure) return new Unreachable("no-answer", error.message);
  return new Unreachable("no-route", causeOf(error));
}

const GREETING_OBSTACLES: Partial<Record<LinkFailure["kind"], Obstacle>> = {
  timeout: "no-greeting",
  foreign: "not-pjlink",
  password: "locked",
};

/** Connects to the first of the addresses that takes a connection. */
async function dialAny(
  wire: ProbeWire,
  hosts: readonly string[],
  config: ProjectorConfig,
): Promise<Socket | Unreachable> {
  let failure: unknown;
  for (const host of hosts) {
    wire.address = { host, port: config.port };
    try {
      return await wire.dial(config.timeoutSeconds * 1000);
    } catch (error) {
      failure = error;
    }
  }
  return obstacleToDialling(failure);
}

/** Connects, and returns the nonce of the greeting; null if no password is wanted. */
async function connect(
  wire: ProbeWire,
  hosts: readonly string[],
  config: ProjectorConfig,
): Promise<string | null> {
  for (const giveUpAt = wire.clock.ticks() + BUSY.forMs;;) {
    await wire.close();
    const socket = await dialAny(wire, hosts, config);
    const result = socket instanceof Unreachable
      ? socket
      : await wire.greet(socket, wire.timeoutMs).catch((error) => {
        if (!(error instanceof LinkFailure)) throw error;
        return new Unreachable(GREETING_OBSTACLES[error.kind] ?? "turned-away", error.message);
      });
    if (!(result instanceof Unreachable)) return result;
    // The pause also throws if the probe has been stopped, which is then the true cause.
    await wire.pause(BUSY.pauseMs);
    const mayPass = result.finding.name === "port-closed" || result.finding.name === "turned-away";
    if (!mayPass || wire.clock.ticks() >= giveUpAt) throw result;
  }
}

async function tryPassword(
  wire: ProbeWire,
  nonce: string,
  timeoutMs: number,
): Promise<PasswordTry["outcome"]> {
  try {
    if (!await wire.prove(nonce, timeoutMs)) return "not-offered";
  } catch (error) {
    if (!(error instanceof LinkFailure)) throw error;
    return error.kind === "silent" ? "no-challenge" : "not-offered";
  }
  return (await wire.exchange(FIRST_QUESTION, wire.timeoutMs)).miss ?? "accepted";
}

/** Why no method worked. */
function obstacleIn(tries: readonly PasswordTry[]): Obstacle {
  const outcomes = tries.map(({ outcome }) => outcome);
  // A projector that offers SHA-256 may refuse any MD5 digest, so the last digest counts.
  const last = outcomes.findLast((one) => one !== "not-offered" && one !== "no-challenge");
  if (last === undefined) return "no-sha256";
  if (last === "refusal") return "password-refused";
  if (last !== "silence") return "hangup-on-password";
  // One that has refused something aloud does not refuse a password by silence.
  return outcomes.includes("refusal") || outcomes.includes("not-offered")
    ? "hung"
    : "silent-on-password";
}

/** Gets the first reply, and leaves its connection open. Throws `Unreachable`. */
export async function reach(
  wire: ProbeWire,
  config: ProjectorConfig,
  { resolver, clock }: Network,
): Promise<void> {
  const timeoutMs = config.timeoutSeconds * 1000;
  const hosts = resolver.known(config.host) ??
    await within(clock, wire.timeoutMs, resolver.lookUp(config.host).catch(() => undefined));
  if (!hosts) throw new Unreachable("unknown-name", config.host);

  let nonce = await connect(wire, hosts, config);
  if (nonce === null) {
    const first = await wire.exchange(FIRST_QUESTION, wire.timeoutMs);
    if (first.reply || (await wire.askOnce(FIRST_QUESTION, timeoutMs)).reply) return;
    throw new Unreachable("hung");
  }
  if (config.password === undefined) throw new Unreachable("password-missing");

  const { passwordTries } = wire.record;
  const methods: AuthMethod[] = config.auth === "auto" ? ["md5", "sha256"] : [config.auth];
  for (const method of methods) {
    if (passwordTries.length > 0) nonce = await connect(wire, hosts, config);
    wire.method = method;
    const outcome = await tryPassword(wire, nonce ?? "", timeoutMs);
    passwordTries.push({ method, outcome });
    if (outcome === "accepted") return;
    // An unanswered request for SHA-256 is no refusal, and gets one more try.
    const misses = passwordTries.filter((one) => one.outcome === "no-challenge").length;
    if (outcome === "no-challenge" && misses === 1) methods.push(method);
  }
  throw new Unreachable(obstacleIn(passwordTries));
}
