import { chatServices } from "../support/services.ts";
import { eventually } from "../support/workspace.ts";

export const STATE = ".local/state/pjconsole";
export const USUAL_PATH = "/etc/pjconsole/projectors.json";

/** Stored state holds addresses, so these are the same in every run. */
const NETWORK = "127.20.0";
const MEMBERS = [
  { name: "Held", power: "standby" },
  { name: "Silenced", errors: "010000" },
  { name: "Switched off" },
  { name: "Remote" },
  { name: "Blanked" },
  { name: "Faulty", errors: "000010" },
  { name: "Mended", errors: "100000" },
];

/** A venue within its opening hours, in which people have done one of each thing that is stored. */
export function storedVenue(work) {
  const services = chatServices({ hostname: `${NETWORK}.100`, port: 18080 });
  const servers = MEMBERS.map((spec, index) =>
    work.projector({ power: "on", input: "31", warmUpMs: 200, coolDownMs: 200, ...spec }, {
      host: `${NETWORK}.${index + 1}`,
      port: 14352,
    })
  );
  const units = Object.fromEntries(servers.map((server) => [server.entry.name, server]));
  work.write("projectors.json", {
    defaults: { pollSeconds: 1 },
    projectors: servers.map(({ entry }) => entry),
    scenes: { open: { target: "all", power: "on", input: "31" } },
    hours: [{ name: "Galleries", timezone: "UTC", open: "open", week: { daily: "10:00-18:00" } }],
    alerts: { channels: [{ kind: "webhook", url: services.urlOf("webhook") }] },
    history: { keepDays: 36_500 },
  });
  const printed = {};
  const told = () => services.posts.flatMap(({ body }) => body.alerts);

  /** Runs a hub that misses the opening, and leaves its state folder behind. */
  async function live() {
    work.setClock("2026-06-02T09:55Z");
    const early = await work.serve();
    early.kill("SIGTERM");
    await early.ended;
    work.setClock("2026-06-02T11:00Z");
    await work.run("hold", "Held", "--for", "3h", "--note", "Gala");
    await work.run("silence", "Silenced", "--for", "2d");
    const hub = await work.serve();
    await work.run("off", "Switched off");
    await work.run("mute", "Blanked");
    await work.run("note", "Faulty", "Filter ordered");
    units.Remote.device.switchPower(false);
    await eventually(() => told().some(({ subject }) => subject === "Mended"));
    printed.status = await work.json("status");
    hub.kill("SIGTERM");
    await hub.ended;
    printed.history = await work.json("history");
    printed.posts = services.posts.map(({ body }) => body);
  }
  return { units, told, printed, live, [Symbol.asyncDispose]: services[Symbol.asyncDispose] };
}
