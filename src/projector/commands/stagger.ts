import type { Clock } from "../../platform/clock.ts";

/** One projector's place in the line to power on. */
export interface Turn {
  /** Whether this projector may power on now. If not, `wake` is called when it may. */
  take(): boolean;
  /** Gives the turn up. If the lamp was struck, the next projector waits its spacing. */
  pass(struck: boolean): void;
}

/**
 * Spaces the power-ons of one group, so that their inrush currents don't add up. The spacing runs
 * from when a projector accepts, since a timetable would bunch up those that were busy.
 */
export class Stagger {
  readonly #clock: Clock;
  readonly #waiting: { place: number; wake: () => void }[] = [];
  #places = 0;
  #holder: number | undefined;
  #openAt = -Infinity;
  #cancelPause: (() => void) | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** A place at the end of the line, for a projector that keeps the next one `spacingMs` away. */
  join(spacingMs: number, wake: () => void): Turn {
    const member = { place: this.#places++, wake };
    return {
      take: () => {
        if (this.#holder === undefined && this.#waiting.length === 0 && this.#isOpen) {
          this.#holder = member.place;
        }
        if (this.#holder === member.place) return true;
        if (!this.#waiting.includes(member)) {
          this.#waiting.splice(
            this.#waiting.findLastIndex((m) => m.place < member.place) + 1,
            0,
            member,
          );
          this.#advance();
        }
        return false;
      },
      pass: (struck) => {
        const index = this.#waiting.indexOf(member);
        if (index >= 0) this.#waiting.splice(index, 1);
        if (this.#holder === member.place) {
          this.#holder = undefined;
          if (struck) this.#openAt = this.#clock.ticks() + spacingMs;
        }
        this.#advance();
      },
    };
  }

  get #isOpen(): boolean {
    return this.#clock.ticks() >= this.#openAt;
  }

  #advance(): void {
    this.#cancelPause?.();
    if (this.#holder !== undefined || this.#waiting.length === 0) return;
    this.#cancelPause = this.#clock.after(this.#openAt - this.#clock.ticks(), () => {
      const next = this.#waiting.shift()!;
      this.#holder = next.place;
      next.wake();
    });
  }
}
