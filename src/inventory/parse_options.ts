/** How an inventory is read. */
export interface ParseOptions {
  /** False to go without the passwords that are not to be had, as an editor of the file can. */
  needsPasswords?: boolean;
  /** What costs only its own projector, with a warning: a missing password, or any wrong entry. */
  tolerates?: "passwords" | "entries" | undefined;
  /** Lists every error and warning, however many there are. */
  listsAll?: boolean;
  /** The text that a running program has in use. To misspell one of its keys is an error. */
  inUse?: string | undefined;
}
