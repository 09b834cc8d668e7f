import { Resolver } from "../../src/client/resolver.ts";
import { SocketBudget } from "../../src/client/socket_budget.ts";
import { follow } from "../../src/fleet/mod.ts";
import { describeEntry } from "../../src/history/mod.ts";
import { InventoryFile } from "../../src/inventory/mod.ts";
import { startHub } from "../../src/site/hub.ts";
import { FakeClock } from "./fake_clock.ts";
import { simulatedNetwork } from "./rig.ts";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

/**
 * A hub as `serve` starts it, less its sockets, on a fake clock and real files. It can be crashed and
 * booted again, while its projectors P1, P2, ... and its alert channel go on.
 */
export class HubRig {
  folder = Deno.makeTempDirSync({ prefix: "hub-" });
  path = `${this.folder}/projectors.json`;
  log = [];
  messages = [];
  /** Every alert that the channel took, with the channel's address. */
  told = [];
  /** Set it to make the channel fail: to a delivery, or to a function that returns one. */
  refusal;
  tries = [];
  /** How far the hub's wall clock is from the true time. */
  skewMs = 0;
  site;
  #process;

  constructor(start, members, inventory, { beatMs = 1000 } = {}) {
    this.clock = new FakeClock(start);
    this.beatMs = beatMs;
    const specs = members.map((member) => ({ latencyMs: 0, ...member }));
    Object.assign(this, simulatedNetwork(specs, this.clock));
    const projectors = members.map(({ config }, index) => (
      { name: `P${index + 1}`, host: "127.0.0.1", port: index + 1, ...config }
    ));
    const alerts = { channels: [{ kind: "webhook", url: "http://127.0.0.1/a" }] };
    this.write(JSON.stringify({ projectors, alerts, ...inventory }));
  }

  async boot(options = {}) {
    const process = this.#process = { isAlive: true, sockets: new Set() };
    const clock = {
      now: () => this.clock.now() + this.skewMs,
      ticks: this.clock.ticks,
      after: (ms, callback) => this.clock.after(ms, () => process.isAlive && callback()),
    };
    const dial = async (...args) => {
      if (!process.isAlive) return new Promise(() => {});
      const socket = await this.network.dial(...args);
      for (const old of process.sockets) if (old.isClosed) process.sockets.delete(old);
      process.sockets.add(socket);
      return socket;
    };
    const send = ({ url }, message, { places }) => {
      this.tries.push(this.clock.ticks());
      const refusal = typeof this.refusal === "function" ? this.refusal(url, places) : this.refusal;
      const delivery = { ok: !refusal, answer: "is down", ...refusal };
      if (delivery.ok) {
        this.messages.push({ ...message, places });
        this.told.push(...message.alerts.map((alert) => ({ ...alert, url })));
      }
      return Promise.resolve(delivery);
    };
    process.hub = await startHub({
      source: new InventoryFile(this.path),
      sockets: undefined,
      network: { clock, dial, budget: new SocketBudget(clock), resolver: new Resolver(clock) },
      stateFolder: this.folder,
      beatMs: this.beatMs,
      readOnly: false,
      log: (lines) => this.log.push(...lines),
      send,
      ...options,
    });
    this.site = process.hub.site;
    return this;
  }

  /** As kill -9: no timer of it fires again, and nothing is written. */
  async crash() {
    this.#process.isAlive = false;
    for (const socket of this.#process.sockets) socket.close();
    await this.site.history.close();
    this.site = undefined;
  }

  /** As SIGTERM. */
  async stop() {
    await this.clock.until(this.#process.hub[Symbol.asyncDispose]());
    this.site = undefined;
  }

  /** Crashes, stays down for `ms`, and boots. */
  async restart(ms = 0) {
    await this.crash();
    await this.clock.advance(ms);
    await this.boot();
  }

  /** Takes the mains from a projector, or gives it back. */
  mains(unit, isOn) {
    unit.wire = isOn ? undefined : "drop";
    if (!isOn) (unit.hangUp(), unit.device.reboot());
  }

  /** Goes on until the true clock reads `time`, in UTC, today. */
  until(time) {
    const day = new Date(this.clock.now()).toISOString().slice(0, 10);
    return this.clock.advance(Date.parse(`${day}T${time}Z`) - this.clock.now());
  }

  /** Replaces the inventory's text. */
  write(text) {
    Deno.writeTextFileSync(`${this.folder}/draft`, text, { mode: 0o600 });
    Deno.renameSync(`${this.folder}/draft`, this.path);
  }

  edit(change) {
    const inventory = JSON.parse(Deno.readTextFileSync(this.path));
    change(inventory);
    this.write(JSON.stringify(inventory));
  }

  /** The path of one of the hub's own files. */
  fileOf = (name) => `${this.site.folder.path}/${name}`;
  open = (until, ...hours) =>
    this.site.fleet.usedBy("stage").services.changeHours({ kind: "open", hours, until });
  close = (...hours) =>
    this.site.fleet.usedBy("stage").services.changeHours({ kind: "close", hours });
  give = (action, ...projectors) =>
    follow(this.site.fleet.usedBy("stage"), { orders: [{ projectors, action }] });
  mark = (kind, forMs, ...projectors) =>
    this.site.fleet.usedBy("stage").services.mark({ kind, projectors, forMs, note: "show" });
  state = (index = 0) => this.site.fleet.snapshot().projectors[index];
  powers = () => this.units.map(({ device }) => device.power).join(" ");
  troubles = () => Object.values(this.site.fleet.info.troubles ?? {});
  history = (kind) => this.site.history.query({ kind, limit: 1000 }).map(describeEntry);
  /** What has been told since this was last asked, but for the hub's own absences. */
  news = () =>
    this.told.splice(0).filter(({ detail }) => !detail.startsWith("was away"))
      .map(({ state, subject, detail, ending }) => `${ending ?? state} ${subject}: ${detail}`);

  async [Symbol.asyncDispose]() {
    if (this.site) await this.crash();
    Deno.removeSync(this.folder, { recursive: true });
  }
}
