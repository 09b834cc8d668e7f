/** What came of sending one message. */
export interface Delivery {
  ok: boolean;
  /** What the channel did, as a phrase that follows its name. It holds no address and no secret. */
  answer: string;
  /** Trying again soon is of no use: somebody has to mend something. */
  isFinal?: boolean;
  retryAfterMs?: number | undefined;
}
