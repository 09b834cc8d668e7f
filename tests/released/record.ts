/** `deno run -A tests/released/record.ts CHECKOUT FOLDER`: makes the fixtures of a release. */
import { cpSync } from "node:fs";
import { resolve } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { ROOT } from "../../scripts/build/build.ts";
import { writeAll } from "../../src/platform/write_all.ts";
import { eventually, PROGRAM, Workspace } from "../support/workspace.ts";
import { gatewayAnswersOf } from "./gateway_surface.ts";
import { STATE, storedVenue, USUAL_PATH } from "./stored_venue.ts";
import { exchange, exportsOf, flagsOf, hubOf, outputsOf, venue } from "./surface.ts";

const [checkout, folder] = Deno.args.map((path) => resolve(path));
const save = (name, value) =>
  Deno.writeTextFileSync(`${folder}/${name}`, `${JSON.stringify(value, null, 1)}\n`);
const keep = (work, path, name) => Deno.copyFileSync(work.path(path), `${folder}/${name}`);

/** What is stored names its inventory, which is to be at the usual place and not in a scratch folder. */
function moveInventoryIn(work) {
  using history = new DatabaseSync(work.path(`${STATE}/history.sqlite`));
  history.prepare("UPDATE inventories SET path = ?").run(USUAL_PATH);
  history.exec("VACUUM");
}

function workspace() {
  const program = PROGRAM.map((word) => word.replace(ROOT, checkout));
  return Object.assign(new Workspace(), { program });
}

/** The lines that the release's own client sends for some commands, heard on their way to its hub. */
async function clientLines(work, socket) {
  const lines = [];
  using listener = Deno.listen({ transport: "unix", path: work.path("tap.sock") });
  (async () => {
    for await (const client of listener) {
      const hub = await Deno.connect({ transport: "unix", path: socket });
      hub.readable.pipeTo(client.writable).catch(() => {});
      for await (const bytes of client.readable) {
        lines.push(JSON.parse(new TextDecoder().decode(bytes)));
        await writeAll(hub, bytes);
      }
    }
  })().catch(() => {});
  for (
    const args of [
      ["status", "--trace"],
      ["scene", "open"],
      ["mute", "Hall A"],
      ["freeze", "Hall A"],
      ["volume", "up", "Hall A"],
      ["raw", "%1NAME ?", "Hall A"],
      ["history", "Hall A", "--since", "9999d", "--limit", "1"],
    ]
  ) await work.run(...args, "--socket", "tap.sock");
  const calls = [...lines.filter(({ call }) => call), { call: "cancel", ids: [1] }];
  return [lines[0], ...calls.map((call, index) => ({ ...call, id: index + 1 }))];
}

save("exports.json", await exportsOf(checkout));
save("flags.json", await flagsOf(checkout));
{
  await using work = workspace();
  venue(work, { history: { keepDays: 36_500 } });
  save("outputs.json", await outputsOf(work));
  await work.run("profile", "export", "profiles", "Hall A");
  keep(work, "profiles/acme.xml", "acme.xml");
  save("history.json", await work.json("history"));
  moveInventoryIn(work);
  keep(work, `${STATE}/history.sqlite`, "history.sqlite");
}
{
  await using work = workspace();
  venue(work);
  const sent = await clientLines(work, (await hubOf(work)).socket);
  await using fresh = workspace();
  venue(fresh);
  const { socket, series } = await hubOf(fresh);
  save("metrics.json", series);
  const received = await exchange(socket, sent);
  const folders = { state: "/var/lib/pjconsole", profiles: "/usr/local/share/pjconsole/profiles" };
  Object.assign(received.welcome.snapshot.info, { inventoryPath: USUAL_PATH, folders });
  save("wire.json", { sent, received });
}
{
  await using work = workspace();
  const schedule = [{ cron: "30 8 * * *", scene: "open", timezone: "UTC", except: ["12-25"] }];
  venue(work, { schedule });
  await work.serve();
  const path = ".local/state/pjconsole/schedule.json";
  const text = await eventually(() => Deno.readTextFile(work.path(path)).catch(() => ""));
  Deno.writeTextFileSync(`${folder}/schedule.json`, text.replace(work.dir, "/etc/pjconsole"));
}
{
  await using work = workspace();
  save("gateways.json", await gatewayAnswersOf(work));
}
{
  await using work = workspace();
  await using stored = storedVenue(work);
  await stored.live();
  save("state.json", stored.printed);
  moveInventoryIn(work);
  const { fingerprint } = await import(`${checkout}/src/platform/machine_lock.ts`);
  const sites = work.path(`${STATE}/sites`);
  Deno.renameSync(
    `${sites}/${fingerprint(work.path("projectors.json"))}`,
    `${sites}/${fingerprint(USUAL_PATH)}`,
  );
  Deno.removeSync(work.path(`${STATE}/runs`), { recursive: true });
  cpSync(work.path(STATE), `${folder}/state`, { recursive: true });
}
const { parseInventory } = await import(`${checkout}/src/inventory/mod.ts`);
const text = Deno.readTextFileSync(`${folder}/projectors.json`);
save("inventory.json", parseInventory(text, "projectors.json").inventory);
