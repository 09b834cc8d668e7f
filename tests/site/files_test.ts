import assert from "node:assert/strict";
import { HOUR, MINUTE } from "../support/hub_rig.ts";
import { hubAt, LIT } from "../support/opening_hours.ts";

const TYPOS = {
  "a lost comma": (text) => text.replace(",", ""),
  "a wrong address": (text) => text.replace("127.0.0.1", "127.0.0"),
  "a misspelt key": (text) => text.replace('"hours"', '"huors"'),
  "an empty file": () => "",
};

for (const [what, spoil] of Object.entries(TYPOS)) {
  Deno.test(`after ${what} and a reboot, the hub opens on its last good inventory, and says so`, async () => {
    await using hub = await hubAt("09:40", [{}, {}]);
    const good = Deno.readTextFileSync(hub.path);
    hub.write(spoil(good));
    await hub.clock.advance(MINUTE);
    await hub.restart(MINUTE);
    await hub.until("09:51");
    assert.equal(hub.powers(), "on on");
    assert.match(
      hub.news().join(),
      /^begin hub: Still on the last good inventory. \S+projectors.json:1:\d+: [^|]*$/,
    );
    assert.equal(Deno.statSync(hub.fileOf("last-good-inventory.json")).mode & 0o777, 0o600);
    hub.write(good);
    await hub.until("09:52");
    assert.match(hub.news().join(), /^clear hub: Still on/);
  });
}

Deno.test("the last good inventory is the last edit, and serves for one that is deleted", async () => {
  await using hub = await hubAt("09:40");
  hub.edit(({ projectors }) => projectors[0].name = "Stage");
  await hub.clock.advance(MINUTE);
  Deno.removeSync(hub.path);
  await hub.restart();
  assert.deepEqual([hub.state().name, /no such file/.test(hub.troubles())], ["Stage", true]);
});

Deno.test("with no good copy, a broken inventory is an error", async () => {
  await using hub = await hubAt("09:40");
  Deno.writeTextFileSync(hub.fileOf("last-good-inventory.json"), "{");
  hub.write("[");
  await assert.rejects(hub.restart(), /projectors.json:1:2: expected/);
});

Deno.test("damaged state files are warned of and kept, and the hours go on; deleting one ends its trouble", async () => {
  await using hub = await hubAt("09:40");
  await hub.mark("silence", MINUTE, "P1");
  const folder = hub.fileOf("");
  await hub.crash();
  for (const { name } of Deno.readDirSync(folder)) {
    Deno.writeTextFileSync(folder + name, name < "h" ? "null" : '{"version":1');
  }
  await hub.boot();
  assert.match(hub.troubles().join("|"), /^[^|]*marks.json: it is damaged[^|]*$/);
  assert.equal(Deno.readTextFileSync(`${folder}hours.json.damaged`), '{"version":1');
  await hub.until("09:51");
  assert.equal(hub.powers(), "on");
  Deno.removeSync(`${folder}marks.json`);
  await hub.until("09:52");
  assert.deepEqual(hub.troubles(), []);
});

Deno.test("a file of a newer version is left alone, and is a trouble until it is gone", async () => {
  const schedule = [{ cron: "55 9 * * *", scene: "close", timezone: "UTC" }];
  await using hub = await hubAt("09:40", [{}], { schedule });
  const paths = [hub.fileOf("hours.json"), hub.fileOf("marks.json"), `${hub.folder}/schedule.json`];
  await hub.crash();
  for (const path of paths) Deno.writeTextFileSync(path, '{"version":2}');
  await hub.boot();
  await hub.until("09:51");
  assert.equal(hub.powers(), "on");
  await hub.until("09:56");
  await hub.mark("hold", HOUR, "P1");
  assert.deepEqual([hub.powers(), hub.troubles().join().match(/newer pjconsole/g).length], [
    "standby",
    3,
  ]);
  for (const path of paths) {
    assert.equal(Deno.readTextFileSync(path), '{"version":2}');
    Deno.removeSync(path);
  }
  await hub.until("09:57");
  await hub.restart();
  assert.deepEqual([hub.troubles(), hub.state().hold.by], [[], "stage"]);
});

Deno.test("a key that is switched off with #, or a new unknown one, is no slip of the pen", async () => {
  await using hub = await hubAt("09:40");
  hub.write(Deno.readTextFileSync(hub.path).replace('"hours"', '"scenez": 1, "#hours"'));
  await hub.clock.advance(MINUTE);
  assert.deepEqual([hub.troubles(), hub.state().expected], [[], null]);
});

Deno.test("a hub whose folder is deleted writes its holds and its last good inventory anew", async () => {
  await using hub = await hubAt("09:40", [{}, {}]);
  await hub.mark("hold", HOUR, "P1");
  Deno.removeSync(hub.fileOf(""), { recursive: true });
  await hub.clock.advance(2 * MINUTE);
  hub.write("[");
  await hub.restart();
  await hub.until("09:51");
  assert.equal(hub.powers(), "standby on");
});

Deno.test("the trouble with a damaged marks.json says that holds are lost", async () => {
  await using hub = await hubAt("09:40");
  Deno.writeTextFileSync(hub.fileOf("marks.json"), "{");
  await hub.restart();
  assert.match(hub.troubles().join(), /without the holds, silences and overrides/);
});

Deno.test("a hub at rest does not write hours.json, and notices a damaged schedule.json", async () => {
  await using hub = await hubAt("10:30", [LIT]);
  await hub.clock.advance(MINUTE);
  const inode = () => Deno.statSync(hub.fileOf("hours.json")).ino;
  using held = Deno.openSync(hub.fileOf("hours.json"));
  Deno.writeTextFileSync(`${hub.folder}/schedule.json`, "{");
  await hub.clock.advance(MINUTE);
  assert.equal(inode(), held.statSync().ino);
  assert.match(hub.troubles().join(), /schedule.json: it is damaged/);
});
