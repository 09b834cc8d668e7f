import { type Clock, sleep } from "../platform/clock.ts";
import { someOf } from "../text/phrases.ts";
import { printable } from "../text/printable.ts";
import type { Alert } from "./alerts.ts";

const RETRY_MS = [2000, 10_000, 30_000, 120_000];
const ANSWER_WAIT_MS = 10_000;
const MOST_WAITING = 50;
const MOST_LINES = 12;

function headline({ kind, state, detail }: Alert): string {
  if (kind === "fault") return state === "begin" ? detail : `${detail} cleared`;
  if (kind === "offline") return state === "begin" ? "offline" : "back online";
  if (kind === "password") {
    return state === "begin" ? "password refused" : "password accepted again";
  }
  return state === "begin" ? `scheduled scene failed (${detail})` : "scheduled scene works again";
}

/** A batch as a chat message: one line for each kind of news, with whom it concerns. */
export function alertText(alerts: readonly Alert[]): string {
  const lines = [...Map.groupBy(alerts, headline)].map(([news, same]) =>
    printable(`${someOf(same.map(({ subject }) => subject), 10)}: ${news}`)
  );
  const rest = lines.splice(MOST_LINES).length;
  // Chat services read <...> and @name as mentions and links.
  return `pjconsole: ${[...lines, ...rest > 0 ? [`and ${rest} more`] : []].join("\n")}`
    .replaceAll("<", "‹").replaceAll("@", "@\u200b");
}

/** Posts batches of alerts, in order. The address is a secret, and appears in no message. */
export class Webhook {
  readonly #clock: Clock;
  readonly #onTrouble: (warning: string | null) => void;
  #sending: Promise<void> = Promise.resolve();
  #waiting = 0;

  constructor(clock: Clock, onTrouble: (warning: string | null) => void) {
    this.#clock = clock;
    this.#onTrouble = onTrouble;
  }

  /** Resolves when the batch has been delivered, or given up. */
  send(url: string, alerts: readonly Alert[]): Promise<void> {
    if (this.#waiting >= MOST_WAITING) return this.#sending;
    this.#waiting++;
    const body = JSON.stringify({ text: alertText(alerts), alerts });
    return this.#sending = this.#sending.then(() => this.#deliver(url, body)).finally(() =>
      this.#waiting--
    );
  }

  async #deliver(url: string, body: string): Promise<void> {
    let failure = await this.#post(url, body);
    for (const ms of RETRY_MS) {
      if (!failure?.mayPass) break;
      await sleep(this.#clock, ms);
      failure = await this.#post(url, body);
    }
    this.#onTrouble(failure ? `An alert was not delivered: the webhook ${failure.cause}` : null);
  }

  async #post(url: string, body: string): Promise<{ cause: string; mayPass: boolean } | undefined> {
    try {
      const response = await fetch(url, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body,
        redirect: "manual",
        signal: AbortSignal.timeout(ANSWER_WAIT_MS),
      });
      await response.body?.cancel();
      if (response.ok) return undefined;
      const { status } = response;
      return {
        cause: `answers with status ${status}`,
        mayPass: status >= 500 || [408, 429].includes(status),
      };
    } catch {
      // The runtime's own message would name the address.
      return { cause: "cannot be reached", mayPass: true };
    }
  }
}
