import { Alarm, type Clock } from "../../platform/clock.ts";

/** One projector's place in the line to power on. */
export interface Turn {
  /** Whether the projector has been called, and should get ready to send. */
  readonly isCalled: boolean;
  /** Says that the projector answers and wants its turn. It is woken when it is called. */
  ask(): void;
  /** Takes the turn, as the command is about to be written. False if another was quicker. */
  take(): boolean;
  /** Gives the turn up, and keeps the place. If the lamp was struck, the next waits its spacing. */
  pass(struck: boolean): void;
  /** Leaves the line. */
  leave(): void;
  /** Where it stands. A command that replaces this one may have the same place. */
  readonly place: number;
}

/** Who joins the line. */
export interface Joiner {
  /** How long the next projector waits after this one. */
  spacingMs: number;
  /** A command for a single projector goes before those for groups. */
  isAlone: boolean;
  place?: number | undefined;
  wake(): void;
}

/** The turn of a circuit among several runs of the program. */
export interface SharedTurn {
  /** How long it is still booked for. */
  leftMs(): number;
  /** Books it for `ms`. False if it is booked already. */
  book(ms: number): boolean;
  /** Changes this run's booking to end in `ms`. */
  rebook(ms: number): void;
}

interface Member {
  place: number;
  state: "absent" | "ready" | "called";
  /** The tick until which those behind wait for it. */
  awaitedUntil: number;
  wake(): void;
}

/** How long a projector may take to answer at first, and once called, before it is overtaken. */
const HEAD_START_MS = { joined: 150, called: 1000 };
/** Another run may give up its booking early, so it is looked at this often. */
const SHARED_LOOK_MS = 100;
/** A run books its turn for the spacing and this much more, in case it dies before its reply. */
const REPLY_MS = 5000;
const ALONE = -(2 ** 40);

/**
 * Spaces the power-ons of one circuit, so that their inrush currents don't add up. The spacing runs
 * from when a projector accepts, since a timetable would bunch up those that were busy.
 */
export class Stagger {
  readonly #clock: Clock;
  readonly #shared: SharedTurn | undefined;
  readonly #alarm: Alarm;
  readonly #line: Member[] = [];
  #places = 0;
  #sender: Member | undefined;
  #openAt = -Infinity;

  constructor(clock: Clock, shared?: SharedTurn) {
    this.#shared = shared;
    this.#clock = clock;
    this.#alarm = new Alarm(clock, () => this.#callNext());
  }

  /** Lets nobody power on before this tick. */
  closeUntil(tick: number): void {
    this.#openAt = Math.max(this.#openAt, tick);
  }

  join({ spacingMs, isAlone, place: given = Infinity, wake }: Joiner): Turn {
    const place = Math.min(given, this.#places++ + (isAlone ? ALONE : 0));
    const awaitedUntil = this.#clock.ticks() + HEAD_START_MS.joined;
    const member: Member = { place, state: "absent", awaitedUntil, wake };
    this.#line.splice(this.#line.findLastIndex((other) => other.place <= place) + 1, 0, member);
    const pass = (struck: boolean): void => {
      if (this.#sender === member) {
        this.#sender = undefined;
        this.#shared?.rebook(struck ? spacingMs : 0);
      }
      if (struck) this.closeUntil(this.#clock.ticks() + spacingMs);
      member.state = "absent";
      member.awaitedUntil = -Infinity;
      if (this.#line.length > 0) this.#alarm.in(0);
      else this.#alarm.clear();
    };
    return {
      place,
      get isCalled(): boolean {
        return member.state === "called";
      },
      ask: () => {
        if (member.state !== "absent") return;
        member.state = "ready";
        this.#alarm.in(0);
      },
      take: () => {
        const isFree = !this.#sender && this.#clock.ticks() >= this.#openAt &&
          (this.#shared?.book(spacingMs + REPLY_MS) ?? true);
        if (isFree) this.#sender = member;
        else pass(false);
        return isFree;
      },
      pass,
      leave: () => {
        this.#line.splice(this.#line.indexOf(member), 1);
        pass(false);
      },
    };
  }

  #callNext(): void {
    const now = this.#clock.ticks();
    if (this.#sender) return;
    if (now < this.#openAt) return this.#alarm.at(this.#openAt);
    const next = this.#line.find(({ state, awaitedUntil }) =>
      state === "ready" || now < awaitedUntil
    );
    if (!next) return;
    if (next.state !== "ready") return this.#alarm.at(next.awaitedUntil);
    const bookedMs = this.#shared?.leftMs() ?? 0;
    if (bookedMs > 0) return this.#alarm.in(Math.min(bookedMs, SHARED_LOOK_MS));
    next.state = "called";
    next.awaitedUntil = now + HEAD_START_MS.called;
    this.#alarm.at(next.awaitedUntil);
    next.wake();
  }
}
