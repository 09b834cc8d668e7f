/** Why a connection or a request can fail. */
export const FAILURE_CAUSES = [
  "refused",
  "timeout",
  "hangUp",
  "silence",
  "garbled",
  "password",
] as const;
type Cause = typeof FAILURE_CAUSES[number];

/** What was counted of a link. Scripts read this shape: fields are added, never changed. */
export interface LinkFigures {
  polls: number;
  /** Polls that met a failure, even if a second try then worked. */
  failedPolls: number;
  /** How often it went offline. */
  drops: number;
  failures: Record<Cause, number>;
  /** Of replies. Null where there was none. */
  medianMs: number | null;
  slowestMs: number | null;
  /** From dialling until a request could be sent. */
  connectMedianMs: number | null;
  connectSlowestMs: number | null;
}

const COUNTS = ["polls", "failedPolls", "pollsWhileDown", "drops", ...FAILURE_CAUSES] as const;
export type Count = typeof COUNTS[number];

// A row is the counts, and then for each kind of time: how many there were, the longest, and a sample.
const SAMPLE_SIZE = 15;
const SEEN = 0;
const LONGEST = 1;
const SAMPLE = 2;
const TIMES_AT = { reply: COUNTS.length, connect: COUNTS.length + SAMPLE + SAMPLE_SIZE };
const ROW_LENGTH = TIMES_AT.connect + SAMPLE + SAMPLE_SIZE;
const LARGEST = 0xffff;

export function noFailures(): Record<Cause, number> {
  return { refused: 0, timeout: 0, hangUp: 0, silence: 0, garbled: 0, password: 0 };
}

/** Rows of counts and times in one small array, since a fleet may have ten thousand of these. */
export class LinkTally {
  readonly #cells: Uint16Array;

  constructor(rows: number) {
    this.#cells = new Uint16Array(rows * ROW_LENGTH);
  }

  count(row: number, column: Count, by: number): void {
    this.#raise(row * ROW_LENGTH + COUNTS.indexOf(column), by);
  }

  /** Takes in a time. Each has the same chance to be in the row's sample. */
  time(row: number, kind: keyof typeof TIMES_AT, exactMs: number): void {
    const at = row * ROW_LENGTH + TIMES_AT[kind];
    const ms = Math.min(LARGEST, Math.round(exactMs));
    const seen = this.#raise(at + SEEN);
    if (ms > this.#cells[at + LONGEST]!) this.#cells[at + LONGEST] = ms;
    const place = seen <= SAMPLE_SIZE ? seen - 1 : Math.floor(Math.random() * seen);
    if (place < SAMPLE_SIZE) this.#cells[at + SAMPLE + place] = ms;
  }

  clear(row: number): void {
    this.#cells.fill(0, row * ROW_LENGTH, (row + 1) * ROW_LENGTH);
  }

  /** One count over the rows from `first` up to, and without, `end`. */
  total(first: number, end: number, column: Count): number {
    let sum = 0;
    for (let row = first; row < end; row++) {
      sum += this.#cells[row * ROW_LENGTH + COUNTS.indexOf(column)]!;
    }
    return sum;
  }

  /** All figures over those rows. */
  sum(first: number, end: number): LinkFigures {
    const failures = noFailures();
    for (const cause of FAILURE_CAUSES) failures[cause] = this.total(first, end, cause);
    const reply = this.#times(first, end, "reply");
    const connect = this.#times(first, end, "connect");
    return {
      polls: this.total(first, end, "polls"),
      failedPolls: this.total(first, end, "failedPolls"),
      drops: this.total(first, end, "drops"),
      failures,
      medianMs: reply.median,
      slowestMs: reply.longest,
      connectMedianMs: connect.median,
      connectSlowestMs: connect.longest,
    };
  }

  #raise(index: number, by = 1): number {
    this.#cells[index] = Math.min(LARGEST, this.#cells[index]! + by);
    return this.#cells[index];
  }

  #times(
    first: number,
    end: number,
    kind: keyof typeof TIMES_AT,
  ): { median: number | null; longest: number | null } {
    const sample: number[] = [];
    let longest = 0;
    for (let row = first; row < end; row++) {
      const at = row * ROW_LENGTH + TIMES_AT[kind];
      const size = Math.min(SAMPLE_SIZE, this.#cells[at + SEEN]!);
      for (let place = 0; place < size; place++) sample.push(this.#cells[at + SAMPLE + place]!);
      longest = Math.max(longest, this.#cells[at + LONGEST]!);
    }
    if (sample.length === 0) return { median: null, longest: null };
    return { median: sample.sort((a, b) => a - b)[sample.length >> 1]!, longest };
  }
}
