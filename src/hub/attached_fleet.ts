import * as fleets from "../fleet/mod.ts";
import type { Command, Fleet, FleetChange, FleetSnapshot, HistoryEntry } from "../fleet/mod.ts";
import { Replica } from "../fleet/replica.ts";
import { OLDER_HUB, type Services } from "../fleet/services.ts";
import { Alarm, type Cancel, type Clock } from "../platform/clock.ts";
import { ignoringErrors, LostError } from "../platform/errors.ts";
import { Outbox } from "./outbox.ts";
import {
  type Call,
  frame,
  type FromHub,
  HEARTBEAT_MS,
  type Hello,
  messagesOn,
  WIRE_VERSION,
} from "./wire.ts";

const REATTACH_MS = 500;
const WELCOME_WAIT_MS = 5000;
const MOST_MISSED_BEATS = 4;
const MOST_MESSAGE_BYTES = 256 * 1024 * 1024;

interface Attachment {
  connection: Deno.Conn;
  messages: AsyncGenerator<FromHub>;
  outbox: Outbox;
  snapshot: FleetSnapshot;
}

async function attach(
  path: string,
  hello: Hello,
  clock: Clock,
  waitMs: number,
): Promise<Attachment> {
  const connection = await Deno.connect({ transport: "unix", path });
  const hangUp = (): void => ignoringErrors(() => connection.close());
  const outbox = new Outbox(connection, hangUp);
  const messages = messagesOn(connection, () => MOST_MESSAGE_BYTES) as AsyncGenerator<FromHub>;
  const cancel = clock.after(waitMs, hangUp);
  outbox.send(frame(hello));
  const welcome: FromHub | undefined = await messages.next().then(
    ({ value }) => value,
    () => undefined,
  );
  cancel();
  if (welcome?.snapshot && welcome.version === WIRE_VERSION) {
    return { connection, messages, outbox, snapshot: welcome.snapshot };
  }
  hangUp();
  throw new Error(welcome?.error ?? "it does not answer as a pjconsole hub does");
}

/** A hub's fleet. When the hub goes away it refuses commands, and attaches again by itself. */
export class AttachedFleet implements Fleet {
  readonly #reattach: Alarm;
  readonly #watchdog: Alarm;
  readonly #clock: Clock;
  readonly #replica = new Replica();
  readonly #calls = new Map<number, PromiseWithResolvers<unknown>>();
  #attachment: Attachment | undefined;
  #lastId = 0;
  #missedBeats = 0;
  #isClosed = false;

  /** Attaches to the hub at `path`. Rejects with the cause if there is none to attach to. */
  static async connect(
    path: string,
    who: Omit<Hello, "version">,
    clock: Clock,
    waitMs = WELCOME_WAIT_MS,
  ): Promise<AttachedFleet> {
    const connect = (): Promise<Attachment> =>
      attach(path, { version: WIRE_VERSION, ...who }, clock, waitMs);
    return new AttachedFleet(await connect(), connect, clock);
  }

  private constructor(first: Attachment, connect: () => Promise<Attachment>, clock: Clock) {
    this.#clock = clock;
    this.#reattach = new Alarm(clock, () => {
      connect().then(
        (next) => this.#follow(next),
        () => {
          if (!this.#isClosed) this.#reattach.in(REATTACH_MS);
        },
      );
    });
    // Beats are counted rather than timed, so that being suspended does not look like a dead hub.
    this.#watchdog = new Alarm(clock, () => {
      this.#missedBeats++;
      if (this.#missedBeats > MOST_MISSED_BEATS) this.#hangUp();
      else this.#watchdog.in(HEARTBEAT_MS);
    });
    this.#follow(first);
  }

  snapshot(): FleetSnapshot {
    return this.#replica.snapshot();
  }

  subscribe(listener: (change: FleetChange) => void): Cancel {
    return this.#replica.subscribe(listener);
  }

  submit(submission: fleets.Submission): Promise<Command[]> {
    return this.#call({ call: "submit", submission, at: this.#clock.now() });
  }

  cancel(ids: readonly number[]): Promise<void> {
    return this.#call({ call: "cancel", ids: [...ids] });
  }

  read(projectors: readonly string[], depth: fleets.Depth): Promise<void> {
    return this.#call({ call: "read", projectors: [...projectors], depth });
  }

  history(query: fleets.HistoryQuery): Promise<HistoryEntry[]> {
    return this.#call({ call: "history", query });
  }

  get services(): Services | undefined {
    // A hub that has no services tells of no folders, and would hang up on these calls.
    return this.#replica.info.folders && {
      mark: (request) => this.#call({ call: "mark", request }),
      changeHours: (request) =>
        this.#replica.info.specialHours
          ? this.#call({ call: "change-hours", request })
          : Promise.reject(new fleets.Refusal(OLDER_HUB)),
      note: (projectors, text) => this.#call({ call: "note", projectors, text }),
      stories: (query) => this.#call({ call: "stories", query }),
      probe: (request) =>
        this.#replica.info.canProbe
          ? this.#call({ call: "probe", request })
          : Promise.reject(new fleets.Refusal(OLDER_HUB)),
      stopProbe: (projector) =>
        this.#replica.info.canProbe
          ? this.#call({ call: "stop-probe", projector })
          : Promise.resolve(),
      linkQuality: (projectors) =>
        this.#replica.info.canProbe
          ? this.#call({ call: "link-quality", projectors })
          : Promise.resolve(projectors.map(() => null)),
      testAlerts: () => this.#call({ call: "test-alerts" }),
    };
  }

  close(): Promise<void> {
    this.#isClosed = true;
    this.#reattach.clear();
    this.#hangUp();
    return Promise.resolve();
  }

  #hangUp(): void {
    ignoringErrors(() => this.#attachment?.connection.close());
  }

  #call<T>(call: Call): Promise<T> {
    if (!this.#attachment) {
      return Promise.reject(new LostError("The hub is lost; nothing was sent"));
    }
    const pending = Promise.withResolvers<unknown>();
    this.#lastId++;
    this.#calls.set(this.#lastId, pending);
    this.#attachment.outbox.send(frame({ ...call, id: this.#lastId }));
    return pending.promise as Promise<T>;
  }

  async #follow(attachment: Attachment): Promise<void> {
    this.#attachment = attachment;
    if (this.#isClosed) {
      this.#hangUp();
      return;
    }
    this.#missedBeats = 0;
    this.#watchdog.in(HEARTBEAT_MS);
    this.#replica.take(attachment.snapshot);
    while (true) {
      const next = await attachment.messages.next().catch(() => undefined);
      if (!next || next.done) break;
      this.#receive(next.value);
    }
    this.#detach();
  }

  #receive({ change, id, result, error }: FromHub): void {
    this.#missedBeats = 0;
    if (change) this.#replica.take(change);
    if (id === undefined) return;
    if (error === undefined) this.#calls.get(id)?.resolve(result);
    else this.#calls.get(id)?.reject(new fleets.Refusal(error));
    this.#calls.delete(id);
  }

  /** Fails the open calls, shows the hub as lost, and tries to attach again. */
  #detach(): void {
    this.#hangUp();
    this.#attachment = undefined;
    this.#watchdog.clear();
    for (const { reject } of this.#calls.values()) {
      reject(new LostError("The hub went away before it answered"));
    }
    this.#calls.clear();
    if (this.#isClosed) return;
    const { info, projectors } = this.snapshot();
    const patches = projectors.filter(({ queue }) => queue.length > 0).map(({ name }) => ({
      name,
      queue: [],
    }));
    this.#replica.take({ info: { ...info, connected: false }, patches });
    this.#reattach.in(REATTACH_MS);
  }
}
