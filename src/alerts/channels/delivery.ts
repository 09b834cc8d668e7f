/** What came of sending one message. */
export interface Delivery {
  /** Whether it reached anyone. */
  ok: boolean;
  /** What the channel did, as a phrase that follows its name. It contains no address and no secret. */
  answer: string;
  /** Trying again soon is of no use: somebody has to mend something. */
  isFinal?: boolean;
  retryAfterMs?: number | undefined;
  /** What came of it for the recipients of a mail that were refused, by their place in `to`. */
  refusals?: ReadonlyMap<number, Delivery>;
}

/** How one message is sent. */
export interface SendOptions {
  /** The places in `to` of those who are to get a mail; all, if it is left out. */
  places?: readonly number[];
  /** Someone is waiting for the answer. */
  isTest?: boolean;
}
