import { type Clock, within } from "../platform/clock.ts";
import { describeAction } from "../projector/commands/actions.ts";
import { type Command, type CommandState, hasEnded } from "../projector/commands/command.ts";
import type { Fleet } from "./fleet.ts";
import type { Following } from "./follow.ts";

/** How one projector's commands ended, as scripts get it. The first that went amiss decides. */
export interface Verdict {
  name: string;
  outcome: CommandState;
  detail: string | null;
  commands: { command: string; outcome: CommandState; detail: string | null; sent: boolean }[];
}

/** How long the reply in flight may take once the rest has been cancelled. */
const LAST_REPLY_MS = 500;

/** The commands of each of these projectors, in the order of `names`. */
export function byProjector(
  names: Iterable<string>,
  commands: readonly Command[],
): [name: string, commands: Command[]][] {
  const groups = Map.groupBy(commands, ({ projector }) => projector);
  return [...names].filter((name) => groups.has(name)).map((name) => [name, groups.get(name)!]);
}

/** The verdict on one projector's commands, of which there must be some. */
export function verdictOf(name: string, own: readonly Command[]): Verdict {
  const { state: outcome, detail } = own.find(({ state }) => state !== "confirmed") ?? own.at(-1)!;
  const commands = own.map(({ action, state, detail, sent }) => {
    return { command: describeAction(action), outcome: state, detail, sent };
  });
  return { name, outcome, detail, commands };
}

/** How a command ended, in a few words. For a raw line that is its reply. */
export function describeResult({ action, state, detail }: Command): string {
  if (action.kind === "raw" && state === "confirmed") return detail ?? "";
  return `${describeAction(action)} ${state}${detail ? ` (${detail})` : ""}`;
}

/** Cancels what still waits, and says of each command how far it got. */
export async function cutShort(
  fleet: Fleet,
  following: Following,
  why: string,
  clock: Clock,
): Promise<Command[]> {
  const open = new Map(following.current().filter((c) => !hasEnded(c)).map((c) => [c.id, c]));
  const ending = fleet.cancel([...open.keys()]).then(() => following.done, () => {});
  await within(clock, LAST_REPLY_MS, ending);
  return following.current().map((command) => {
    const before = open.get(command.id);
    if (!before || command.state === "confirmed" || command.state === "failed") return command;
    const doing = before.detail ? ` while ${before.detail}` : "";
    return command.state === "cancelled"
      ? { ...command, detail: `${why}${doing}; not sent` }
      : { ...command, state: "unknown", sent: true, detail: `${why}${doing}; it had been sent` };
  });
}
