import { type Fleet, type FleetChange, type LocalFleet, readOnly, Refusal } from "../fleet/mod.ts";
import { servicesOf } from "../fleet/services.ts";
import { Alarm, type Clock, sleep, within } from "../platform/clock.ts";
import { causeOf, ignoringErrors } from "../platform/errors.ts";
import { type ClaimedSocket, claimSocket } from "./listen.ts";
import { Outbox } from "./outbox.ts";
import { parseCall, parseHello } from "./schemas.ts";
import { type Call, frame, HEARTBEAT_MS, type Hello, messagesOn, WIRE_VERSION } from "./wire.ts";

/** For each socket, so that viewers cannot crowd out the operators. */
const MOST_CLIENTS = 128;
const HELLO_WAIT_MS = 5000;
const MOST_HELLO_BYTES = 1024;
const MOST_CALL_BYTES = 4 * 1024 * 1024;
const MOST_OPEN_QUERIES = 32;
const LONGEST_PAUSE_MS = 1000;
const MOST_HISTORY_ENTRIES = 100_000;
/** A command that has lain in the socket for longer, while the hub was stuck, would fire late. */
const LATE_MS = 5000;
/** How long closing waits for the clients to take what is still to be sent. */
const CLOSE_WAIT_MS = 500;
const ACCEPT_RETRY_MS = 100;

interface Client {
  connection: Deno.Conn;
  outbox: Outbox;
  isViewer: boolean;
  hello?: Hello;
}

/** One client's questions. Those to history run one after another, and no command waits for any. */
interface Queries {
  open: number;
  last: Promise<void>;
}

/** Serves one fleet to many consoles and commands, over Unix sockets. */
export class HubServer {
  readonly #fleet: LocalFleet;
  readonly #clock: Clock;
  readonly #clients = new Set<Client>();
  readonly #sockets: ClaimedSocket[] = [];
  readonly #heartbeat: Alarm;
  readonly #unsubscribe: (() => void)[];
  #isClosed = false;

  constructor(fleet: LocalFleet, clock: Clock) {
    this.#fleet = fleet;
    this.#clock = clock;
    this.#heartbeat = new Alarm(clock, () => {
      this.#heartbeat.in(HEARTBEAT_MS);
      for (const { hello, outbox } of this.#clients) if (hello) outbox.send(frame({}));
    });
    this.#heartbeat.in(HEARTBEAT_MS);
    fleet.setTrafficRead(false);
    this.#unsubscribe = [
      fleet.subscribe((change) => this.#broadcast(change, false)),
      readOnly(fleet).subscribe((change) => this.#broadcast(change, true)),
    ];
  }

  /** Starts to accept clients. Those of a `view` socket can change nothing. */
  async listen(path: string, access: "control" | "view", mode = 0o660): Promise<void> {
    const socket = await claimSocket(path, mode);
    socket.noteInventory(this.#fleet.info.inventoryPath ?? "");
    this.#sockets.push(socket);
    this.#acceptAll(socket.listener, access === "view");
  }

  /** Notes beside each socket that the inventory is now at another path. */
  noteInventory(path: string): void {
    for (const socket of this.#sockets) socket.noteInventory(path);
  }

  /** Stops accepting, lets the clients have the last news, and hangs up. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#heartbeat.clear();
    for (const unsubscribe of this.#unsubscribe) unsubscribe();
    for (const socket of this.#sockets) socket.close();
    const drained = Promise.all([...this.#clients].map(({ outbox }) => outbox.drained));
    await within(this.#clock, CLOSE_WAIT_MS, drained);
    for (const { connection } of this.#clients) ignoringErrors(() => connection.close());
  }

  async #acceptAll(listener: Deno.UnixListener, isViewer: boolean): Promise<void> {
    let count = 0;
    while (!this.#isClosed) {
      const connection = await listener.accept().catch(() => undefined);
      if (connection && count >= MOST_CLIENTS) connection.close();
      else if (connection) {
        count++;
        this.#serve(connection, isViewer).finally(() => count--);
      }
      // Accepting fails when descriptors run out, and a storm of clients must not starve the polls.
      if (!this.#isClosed) await sleep(this.#clock, connection ? 0 : ACCEPT_RETRY_MS);
    }
  }

  /** Each form of a change is serialised once, however many clients get it. */
  #broadcast(change: FleetChange, toViewers: boolean): void {
    let withTraffic: Uint8Array | undefined;
    let withoutTraffic: Uint8Array | undefined;
    for (const { hello, outbox, isViewer } of this.#clients) {
      if (!hello || isViewer !== toViewers) continue;
      if (hello.traffic && !outbox.isBehind) {
        withTraffic ??= frame({ change });
        outbox.send(withTraffic);
      } else {
        withoutTraffic ??= frame({ change: { ...change, traffic: undefined } });
        outbox.send(withoutTraffic);
      }
    }
  }

  #countClients(): void {
    this.#fleet.setTrafficRead([...this.#clients].some(({ hello }) => hello?.traffic));
    this.#fleet.setInfo({
      operators: [...this.#clients].filter(({ hello }) => hello?.console).length,
    });
  }

  async #serve(connection: Deno.Conn, isViewer: boolean): Promise<void> {
    const hangUp = (): void => ignoringErrors(() => connection.close());
    const client: Client = { connection, isViewer, outbox: new Outbox(connection, hangUp) };
    const cancelWait = this.#clock.after(HELLO_WAIT_MS, hangUp);
    this.#clients.add(client);
    try {
      const messages = messagesOn(
        connection,
        () => client.hello ? MOST_CALL_BYTES : MOST_HELLO_BYTES,
      );
      const fleet = this.#welcome(client, (await messages.next()).value);
      if (!fleet) return await client.outbox.drained;
      cancelWait();
      const queries = { open: 0, last: Promise.resolve() };
      for await (const message of messages) {
        const startedAt = this.#clock.ticks();
        const { id, ...call } = parseCall(message);
        Promise.try(() => this.#perform(fleet, call, queries))
          .then((result) => ({ id, result }), (error) => ({ id, error: causeOf(error) }))
          .then((reply) => client.outbox.send(frame(reply)));
        // A client that asks without pause gets a fifth of the hub's time at most.
        const tookMs = this.#clock.ticks() - startedAt;
        await sleep(this.#clock, Math.min(LONGEST_PAUSE_MS, 4 * tookMs));
      }
    } catch {
      // It sent garbage or went away. Its commands carry on.
    } finally {
      cancelWait();
      hangUp();
      this.#clients.delete(client);
      this.#countClients();
    }
  }

  /** Answers a client's first line, and returns the fleet as that client may use it. */
  #welcome(client: Client, message: unknown): Fleet | undefined {
    const version = (message as Partial<Hello> | null)?.version;
    if (version !== WIRE_VERSION) {
      const error =
        `the hub speaks version ${WIRE_VERSION} of the wire format; use the same pjconsole on both sides`;
      client.outbox.send(frame({ version: WIRE_VERSION, error }));
      return undefined;
    }
    const hello = parseHello(message);
    const own = this.#fleet.usedBy(hello.user);
    const fleet = client.isViewer ? readOnly(own) : own;
    client.outbox.send(frame({ version: WIRE_VERSION, snapshot: fleet.snapshot() }));
    client.hello = hello;
    this.#countClients();
    return fleet;
  }

  #perform(fleet: Fleet, call: Call, queries: Queries): Promise<unknown> {
    if (call.call === "cancel") return fleet.cancel(call.ids);
    if (call.call === "mark") return servicesOf(fleet).mark(call.request);
    if (call.call === "change-hours") return servicesOf(fleet).changeHours(call.request);
    if (call.call === "note") return servicesOf(fleet).note(call.projectors, call.text);
    if (call.call === "probe") return servicesOf(fleet).probe(call.request);
    if (call.call === "stop-probe") return servicesOf(fleet).stopProbe(call.projector);
    if (call.call === "link-quality") return servicesOf(fleet).linkQuality(call.projectors);
    if (call.call === "submit") {
      if (this.#clock.now() - call.at <= LATE_MS) return fleet.submit(call.submission);
      throw new Refusal("The hub got the command too late, and did not send it");
    }
    if (queries.open >= MOST_OPEN_QUERIES) throw new Refusal("Too many requests are waiting");
    queries.open++;
    if (call.call === "read") {
      return fleet.read([...new Set(call.projectors)], call.depth).finally(() => queries.open--);
    }
    const answer = queries.last.then<unknown>(() => {
      if (call.call === "test-alerts") return servicesOf(fleet).testAlerts();
      if (call.call === "stories") return servicesOf(fleet).stories(call.query);
      const limit = Math.min(call.query.limit, MOST_HISTORY_ENTRIES);
      return fleet.history({ ...call.query, limit });
    });
    queries.last = answer.catch(() => {}).then(() => {
      queries.open--;
    });
    return answer;
  }
}
