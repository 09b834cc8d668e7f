import { Resolver } from "../../src/client/resolver.ts";
import { SocketBudget } from "../../src/client/socket_budget.ts";
import { follow } from "../../src/fleet/mod.ts";
import { describeEntry } from "../../src/history/mod.ts";
import { InventoryInMemory } from "../../src/inventory/mod.ts";
import { startServices } from "../../src/site/hub_services.ts";
import { Site } from "../../src/site/site.ts";
import { FakeClock } from "./fake_clock.ts";
import { simulatedNetwork } from "./rig.ts";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

/**
 * A hub with all its services, on a fake clock and a real state folder. It can be crashed and
 * booted again, while its projectors P1, P2, ... and its alert channel go on.
 */
export class HubRig {
  folder = Deno.makeTempDirSync({ prefix: "hub-" });
  /** Every alert that the channel took, with the channel's address. */
  told = [];
  /** Set it to make the channel fail. */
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
    const text = JSON.stringify({ projectors, alerts, ...inventory });
    this.store = new InventoryInMemory(`${this.folder}/projectors.json`, text);
  }

  async boot() {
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
    this.site = await Site.open({
      source: this.store,
      mode: "hub",
      purpose: "watch",
      network: { clock, dial, budget: new SocketBudget(clock), resolver: new Resolver(clock) },
      traffic: false,
      stateFolder: this.folder,
      idleClock: {
        ...clock,
        after: (ms, callback) => clock.after(Math.max(ms, this.beatMs), callback),
      },
    });
    const send = ({ url }, alerts) => {
      this.tries.push(this.clock.ticks());
      if (!this.refusal) this.told.push(...alerts.map((alert) => ({ ...alert, url })));
      return Promise.resolve({ ok: !this.refusal, answer: "is down", ...this.refusal });
    };
    process.stop = startServices(this.site, {
      clock,
      mayAct: true,
      log() {},
      send,
      lookEveryMs: this.beatMs,
    });
    this.site.start(this.beatMs);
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
    await this.clock.until(this.#process.stop().then(() => this.site.close()));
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

  edit(change) {
    this.store.edit((text) => {
      const inventory = JSON.parse(text);
      change(inventory);
      return JSON.stringify(inventory);
    });
  }

  give = (action, ...projectors) =>
    follow(this.site.fleet.usedBy("stage"), { orders: [{ projectors, action }] });
  mark = (kind, forMs, ...projectors) =>
    this.site.fleet.usedBy("stage").services.mark({ kind, projectors, forMs, note: "show" });
  state = (index = 0) => this.site.fleet.snapshot().projectors[index];
  powers = () => this.units.map(({ device }) => device.power).join(" ");
  troubles = () => Object.values(this.site.fleet.info.troubles ?? {});
  history = (kind) => this.site.history.query({ kind, limit: 1000 }).map(describeEntry);
  /** What has been told since this was last asked. */
  news = () =>
    this.told.splice(0).map(({ state, subject, detail }) => `${state} ${subject}: ${detail}`);

  async [Symbol.asyncDispose]() {
    if (this.site) await this.crash();
    Deno.removeSync(this.folder, { recursive: true });
  }
}
