import type { HeartbeatConfig } from "../inventory/inventory.ts";
import { Alarm, type Clock } from "../platform/clock.ts";
import type { Delivery } from "./channels/delivery.ts";

/** What a heartbeat needs from its hub. */
export interface HeartbeatOptions {
  clock: Clock;
  /** Whether the projectors are being polled and the hours kept. */
  isWorking(): boolean;
  get(url: string): Promise<Delivery>;
  onTrouble(trouble: string | null): void;
  onError(error: unknown): void;
}

const LOOK_AGAIN_MS = 1000;

/** Calls a monitor for as long as the hub works. The monitor raises the alarm when the calls stop. */
export class Heartbeat {
  readonly #options: HeartbeatOptions;
  readonly #alarm: Alarm;
  #config: HeartbeatConfig | undefined;

  constructor(options: HeartbeatOptions) {
    this.#options = options;
    this.#alarm = new Alarm(options.clock, () => this.#beat().catch(options.onError));
  }

  /** Takes new settings; undefined stops it. */
  configure(config: HeartbeatConfig | undefined): void {
    if (JSON.stringify(config) === JSON.stringify(this.#config)) return;
    this.#config = config;
    this.#alarm.clear();
    this.#report(config?.problem && `cannot be used: ${config.problem}`);
    if (config && !config.problem) this.#alarm.in(0);
  }

  async #beat(): Promise<void> {
    const config = this.#config!;
    if (!this.#options.isWorking()) {
      this.#alarm.in(LOOK_AGAIN_MS);
      return;
    }
    this.#alarm.in(config.everySeconds * 1000);
    const { ok, answer } = await this.#options.get(config.url);
    if (config === this.#config) this.#report(ok ? undefined : answer);
  }

  #report(answer: string | undefined): void {
    this.#options.onTrouble(
      answer ? `The heartbeat is not getting out: its monitor ${answer}` : null,
    );
  }
}
