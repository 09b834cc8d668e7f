import { isOwn } from "../../client/own_connections.ts";
import { isDown, Refusal } from "../../fleet/mod.ts";
import type { PassThroughConfig } from "../../inventory/gateways.ts";
import { isQuery, type Request } from "../../pjlink/mod.ts";
import * as side from "../../pjlink/projector_side.ts";
import { formatAddress } from "../../platform/address.ts";
import { Alarm, sleep } from "../../platform/clock.ts";
import { ignoringErrors } from "../../platform/errors.ts";
import { writeAll } from "../../platform/write_all.ts";
import type { Gateway } from "../gateway.ts";
import { LIMITS, RateLimit } from "../limits.ts";
import { readerOf } from "../tcp_server.ts";
import { answerQuery, isAboutToKnow } from "./answers.ts";
import { CLASS_ERROR, isBeyondClass } from "./classes.ts";
import { actionIn, foreseenError } from "./commands.ts";
import { merged } from "./merging.ts";

/**
 * How long a query may wait for its value. A reply is due within 2 s (6), but an error does more
 * harm than lateness: some controllers keep it for good, and some never begin to poll.
 */
const LONGEST_WAIT_MS = 5000;
const LOOK_EVERY_MS = 25;

/** Waits while no member has a query's value and one is about to: after a start, a return or a warm-up. */
async function waitForValue(
  request: Request,
  config: PassThroughConfig,
  gateway: Gateway,
): Promise<void> {
  const { clock } = gateway.host;
  const until = clock.ticks() + LONGEST_WAIT_MS;
  const isWorthWaiting = (): boolean =>
    gateway.fleetCache.scopeOf(config.targets).enabled.filter((state) => !isDown(state))
      .every((state) => isAboutToKnow(request, state, clock.now()));
  while (clock.ticks() < until && isWorthWaiting()) await sleep(clock, LOOK_EVERY_MS);
}

/** Carries out a request, and returns the text after the `=` of its reply. */
async function answer(
  request: Request,
  config: PassThroughConfig,
  gateway: Gateway,
  sender: string,
): Promise<string> {
  if (!side.isDefined(request)) return "ERR1";
  if (isQuery(request)) await waitForValue(request, config, gateway);
  const { targets } = config;
  const { enabled: members, names } = gateway.fleetCache.scopeOf(targets);
  if (request.class === 2 && members.every((state) => isBeyondClass(request.class, state))) {
    return CLASS_ERROR;
  }
  const now = gateway.host.clock.now();
  if (isQuery(request)) {
    const isGroup = names.size > 1 || targets[0]!.startsWith("@");
    const groupName = isGroup ? targets.join(", ").replaceAll("@", "") : undefined;
    return answerQuery(request, members, groupName, now);
  }
  const action = actionIn(request);
  if (!action) return "ERR2";
  const errors = members.filter((state) => !isDown(state)).map((state) =>
    foreseenError(action, state, now)
  );
  // If any can take it, it goes to all, so that operators hear of those that could not.
  if (!errors.includes(undefined)) return merged(request.name, errors as string[]);
  try {
    await gateway.give(sender, { plan: new Map(members.map(({ name }) => [name, [action]])) });
    return "OK";
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    gateway.refuse(sender, error.message);
    return "ERR3";
  }
}

/** Plays the projector to one controller, until that closes. */
export async function serve(
  connection: Deno.TcpConn,
  sender: string,
  config: PassThroughConfig,
  gateway: Gateway,
): Promise<void> {
  const { clock } = gateway.host;
  const admission = new side.Admission(config.password, ["md5", "sha256"]);
  const rate = new RateLimit(clock, LIMITS.messages);
  const reader = readerOf(connection);
  // A sender that does not wait for replies may be gone already, and its command still counts.
  const send = (line: string): Promise<void> => writeAll(connection, `${line}\r`).catch(() => {});
  let isCut = false;
  const cut = (): void => {
    isCut = true;
    ignoringErrors(() => connection.close());
  };
  // Every read counts against the rate, so that a flood of bytes with no line end is cut too.
  const read = async (buffer: Uint8Array): Promise<number | null> => {
    if (rate.take("", 0.1)) return await reader.read(buffer);
    cut();
    return null;
  };
  let isFirstLine = true;
  let heardAt = clock.ticks();
  const idle: Alarm = new Alarm(clock, () => {
    if (clock.ticks() < heardAt + side.IDLE_MS) idle.at(heardAt + side.IDLE_MS);
    else cut();
  });
  idle.in(side.IDLE_MS);
  try {
    await send(admission.greeting);
    for await (const line of side.linesFrom({ read }, true)) {
      // An unfinished line is delivered when the connection ends. After a cut it would fire late.
      if (isCut) return;
      // Asked at the first line, because on accepting, our own connect call may not have returned yet.
      if (isFirstLine && isOwn(connection)) {
        const address = formatAddress(config.listen);
        return gateway.complain(
          `A projector's address leads to the hub's own pass-through, ${address}`,
        );
      }
      isFirstLine = false;
      const cost = 1 + gateway.fleetCache.scopeOf(config.targets).names.size / 50;
      if (!rate.take() || !gateway.messages.take(sender, cost)) {
        gateway.drop(sender, "too many lines");
        return;
      }
      const heard = admission.hear(line);
      if (heard.kind === "refused") {
        gateway.refuse(sender, "wrong password");
        return await send(side.REFUSAL);
      }
      if (heard.kind === "challenge") await send(heard.reply);
      if (heard.kind !== "request") continue;
      const { request } = heard;
      const value = await answer(request, config, gateway, sender);
      // What follows an unknown command is not shown, since it could be anything.
      const parameter = side.isDefined(request) ? request.parameter.slice(0, 4) : "…";
      const text = `%${request.class}${request.name} ${parameter} = ${value}`;
      const isRoutine = isQuery(request) || value === "ERR1";
      gateway.log(config.targets.join(", "), sender, text, isRoutine);
      await send(side.formatReply(request, value));
      heardAt = clock.ticks();
    }
  } finally {
    idle.clear();
  }
}
