import { type Command, describeAction, type ProjectorState } from "../../fleet/mod.ts";
import type { Level } from "../../pjlink/mod.ts";
import { BOLD, GREEN, PLAIN, RED, type Style, YELLOW } from "../../terminal/mod.ts";
import type { Model } from "../model.ts";

/** The bar and colour of each ERST level. The bar alone tells them apart. */
export const LEVEL_LOOKS: Record<Level | "unknown", { bar: string; style: Style }> = {
  ok: { bar: "▁", style: GREEN },
  warning: { bar: "▄", style: YELLOW | BOLD },
  error: { bar: "█", style: RED | BOLD },
  unknown: { bar: "?", style: PLAIN },
};

/** Whether what is known of an online projector may no longer be true. */
export function isStale(
  state: ProjectorState,
  { now, info }: Pick<Model, "now" | "info">,
): boolean {
  return !info.connected || state.quiet || now - (state.seenAt ?? now) > state.staleAfterMs;
}

/** Who gave a command, where more than one could have. */
export function giverOf({ by }: Command, { info }: Pick<Model, "info">): string {
  return info.mode === "hub" ? ` (${by})` : "";
}

/** A command that has not ended, in as few words as will do. */
export function briefly(command: Command): string {
  const { action, state, waitsFor } = command;
  const what = action.kind === "input"
    ? action.input
    : describeAction(action).replace("power ", "");
  if (state !== "waiting") return `${what} ${state}`;
  return waitsFor === "effect" ? `${what} pending` : `${what} waits`;
}
