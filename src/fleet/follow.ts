import { type Command, hasEnded, type Submission } from "../projector/commands/command.ts";
import type { Fleet, FleetChange } from "./fleet.ts";

/** Commands that are being followed to their end. */
export interface Following {
  /** Each command as it stands now, in the order given. */
  current(): Command[];
  /** Resolves when all have ended. */
  done: Promise<void>;
}

/** Submits, and follows the commands. If the hub is lost, they end as unknown. */
export async function follow(
  fleet: Fleet,
  submission: Submission,
): Promise<Following> {
  // A command may end before its receipt arrives, so changes are kept until then.
  const early: FleetChange[] = [];
  let take = (change: FleetChange): void => {
    early.push(change);
  };
  const unsubscribe = fleet.subscribe((change) => take(change));
  const commands = new Map<number, Command>();
  try {
    for (const command of await fleet.submit(submission)) commands.set(command.id, command);
  } catch (error) {
    unsubscribe();
    throw error;
  }
  const open = new Set(commands.keys());
  const { promise, resolve } = Promise.withResolvers<void>();
  const note = (command: Command): void => {
    if (!open.has(command.id)) return;
    commands.set(command.id, command);
    if (hasEnded(command)) open.delete(command.id);
  };
  take = ({ commands: news = [], patches = [], info }) => {
    news.forEach(note);
    for (const patch of patches) patch.queue?.forEach(note);
    if (info?.connected === false) {
      for (const command of commands.values()) {
        note({ ...command, state: "unknown", detail: "the hub went away" });
      }
    }
    if (open.size === 0) resolve();
  };
  [...early, {}].forEach(take);
  return { current: () => [...commands.values()], done: promise.finally(unsubscribe) };
}
