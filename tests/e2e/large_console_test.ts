import assert from "node:assert/strict";
import { testWith, Workspace } from "../support/workspace.ts";

testWith(["tmux"], "a console on a very large fleet works, and suggests a hub", async () => {
  await using work = new Workspace();
  const hall = work.projector({ name: "Hall", power: "on" });
  // Their passwords are not to be had, so that they count and are never contacted.
  const others = Array.from({ length: 2000 }, (_, index) => (
    { name: `Room ${index}`, host: "127.0.0.1", port: 1, passwordEnv: "UNSET" }
  ));
  work.write("projectors.json", [hall.entry, ...others]);
  const tmux = work.console([], { width: 120, height: 150 });
  await tmux.see(/Hall +ON/);
  tmux.press("b");
  await tmux.see(/Hall +ON.*BLANK/);
  tmux.press("!", "G");
  await tmux.see(/With 2001 projectors, keys and polls are quicker through a hub/);
  assert.deepEqual(hall.sets(), ["%1AVMT 31"]);
});
