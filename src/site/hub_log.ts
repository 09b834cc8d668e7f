import { describeAction, type FleetChange, hasEnded, type Outcome } from "../fleet/mod.ts";

/** Writes a hub's warnings, reloads and outcomes to its log, and counts the outcomes. */
export class HubLog {
  readonly outcomes: Record<Outcome, number> = {
    confirmed: 0,
    failed: 0,
    cancelled: 0,
    expired: 0,
    unknown: 0,
  };
  readonly #write: (lines: readonly string[]) => void;
  #warnings: readonly string[] = [];

  constructor(write: (lines: readonly string[]) => void) {
    this.#write = write;
  }

  take({ info, notices = [], commands = [] }: FleetChange): void {
    const warnings = info?.warnings.filter((text) => !this.#warnings.includes(text)) ?? [];
    this.#warnings = info?.warnings ?? this.#warnings;
    const lines = [...warnings.map((text) => `warning: ${text}`), ...notices];
    for (const { projector, action, by, state, detail } of commands.filter(hasEnded)) {
      this.outcomes[state as Outcome]++;
      const why = detail ? ` (${detail})` : "";
      lines.push(`${projector}: ${describeAction(action)} by ${by}: ${state}${why}`);
    }
    if (lines.length > 0) this.#write(lines);
  }
}
