import { isOwn } from "../../client/own_connections.ts";
import { isDown, type ProjectorState, Refusal } from "../../fleet/mod.ts";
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
import { actionIn, foreseenError } from "./commands.ts";
import { merged } from "./merging.ts";

/** A reply is due within 2 s (6), but an error does more harm: controllers keep it, or never begin to poll. */
const HOLD_MS = { most: 5000, look: 25 };

/** The projectors that an address stands for, less those that are disabled. */
export function membersOf(
  { targets }: PassThroughConfig,
  gateway: Gateway,
): readonly ProjectorState[] {
  return gateway.fleetCache.scopeOf(targets).projectors.filter(({ link }) => link !== "disabled");
}

/** Holds a query while no member has its value and one is about to: after a start, a return or a warm-up. */
async function waitForValue(
  request: Request,
  config: PassThroughConfig,
  gateway: Gateway,
): Promise<void> {
  const { clock } = gateway.host;
  const until = clock.ticks() + HOLD_MS.most;
  const isWorthWaiting = (): boolean =>
    membersOf(config, gateway).filter((state) => !isDown(state))
      .every((state) => isAboutToKnow(request, state, clock.now()));
  while (clock.ticks() < until && isWorthWaiting()) await sleep(clock, HOLD_MS.look);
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
  const members = membersOf(config, gateway);
  if (request.class === 2 && members.every((state) => state.class === 1)) return "ERR1";
  const now = gateway.host.clock.now();
  if (isQuery(request)) {
    const isGroup = gateway.fleetCache.scopeOf(targets).names.size > 1 ||
      targets[0]!.startsWith("@");
    return answerQuery(
      request,
      members,
      isGroup ? targets.join(", ").replaceAll("@", "") : undefined,
      now,
    );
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
  const cut = (): null => {
    isCut = true;
    ignoringErrors(() => connection.close());
    return null;
  };
  // Every read counts, so that a flood of what is no line ends too.
  const read = async (buffer: Uint8Array): Promise<number | null> =>
    rate.take("", 0.1) ? await reader.read(buffer) : cut();
  let heardAt = clock.ticks();
  const idle: Alarm = new Alarm(clock, () => {
    if (clock.ticks() < heardAt + side.IDLE_MS) idle.at(heardAt + side.IDLE_MS);
    else cut();
  });
  idle.in(side.IDLE_MS);
  try {
    await send(admission.greeting);
    for await (const line of side.linesFrom({ read }, true)) {
      // Half a line that has waited until now must not fire.
      if (isCut) return;
      if (isOwn(connection)) {
        const address = formatAddress(config.listen);
        return gateway.complain(
          `A projector's address leads to the hub's own pass-through, ${address}`,
        );
      }
      const cost = 1 + gateway.fleetCache.scopeOf(config.targets).names.size / 50;
      if (!rate.take() || !gateway.messages.take(sender, cost)) {
        return void gateway.drop(sender, "too many lines");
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
      const text = `%${request.class}${request.name} ${
        side.isDefined(request) ? request.parameter.slice(0, 4) : "…"
      }`;
      gateway.log(
        config.targets.join(", "),
        sender,
        `${text} = ${value}`,
        isQuery(request) || value === "ERR1",
      );
      await send(side.formatReply(request, value));
      heardAt = clock.ticks();
    }
  } finally {
    idle.clear();
  }
}
