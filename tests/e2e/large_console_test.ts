import assert from "node:assert/strict";
import { eventually, spares, testWith, Workspace } from "../support/workspace.ts";

testWith(["tmux"], "a very large fleet has its own thread, and all works as ever", async () => {
  await using work = new Workspace();
  const hall = work.projector({ name: "Hall", power: "on" });
  work.write("projectors.json", [hall.entry, ...spares(2100)]);
  work.write("console.sh", `echo $$ >pid; exec ${work.line()}`);
  const tmux = work.tmux('sh console.sh; echo "exit $?"; sleep 60', { width: 120 });
  await tmux.see(/direct[^]*Hall +ON/);
  assert.ok(await work.hasWorker(work.read("pid").trim()));
  tmux.press("b");
  await tmux.see(/Hall +ON.*BLANK[^]*AVMT=31/);
  tmux.type(":hold Hall --for 45m\r");
  await tmux.see(/Hall +ON.*held 45m/);
  tmux.type(":note Hall Filter cleaned\r");
  await tmux.see(/maintenance log/);
  tmux.press("H");
  await tmux.see(/note by tester: Filter cleaned[^]*blank by tester: confirmed/);
  tmux.press("H");
  work.write("projectors.json", [{ ...hall.entry, name: "Foyer" }]);
  await tmux.see(/Foyer +ON/);
  await work.serve();
  await tmux.see(/hub, 1 operator/);
  tmux.press("b");
  await eventually(() => hall.sets().length === 2);
  await tmux.see((screen) => !/BLANK|queued/.test(screen));
  tmux.press("q");
  await tmux.see(/^exit 0/);
  assert.deepEqual(hall.sets(), ["%1AVMT 31", "%1AVMT 30"]);
});

testWith(["tmux"], "a fault in a very large inventory is told as in any other", async () => {
  await using work = new Workspace();
  work.write("projectors.json", [...spares(2100), { name: "Hall" }]);
  const tmux = work.tmux(`${work.line()}; echo "exit $?"; sleep 60`, { width: 120 });
  await tmux.see(/^pjconsole: projectors.json:1:\d+: projector "Hall": "host" is missing\nexit 2/);
});
