import assert from "node:assert/strict";
import PJLink from "pjlink";
import { controller, hubWith, TOKEN } from "../support/gateways.ts";
import { eventually, testWith } from "../support/workspace.ts";

testWith(
  ["tmux", "curl", "oscsend"],
  "two controllers, OSC and curl share one projector, and a console shows who did what",
  async () => {
    const tokens = [{ name: "deck", token: TOKEN, access: "control" }];
    const gateways = (a, b, c) => ({
      pjlink: { listen: { [a]: "Hall" } },
      osc: { listen: b },
      http: { listen: c, tokens },
    });
    await using work = await hubWith(gateways, {
      members: [{ name: "Hall", power: "on", password: "hunter2", latencyMs: 30 }],
      rest: {},
    });
    const [[pjlink, osc, http], [unit]] = [work.ports, work.units];
    const tmux = work.console([], { width: 120, height: 70 });
    await tmux.see(/Hall +ON/);
    using panel = await controller(pjlink);
    const client = new PJLink("127.0.0.1", pjlink);
    await Promise.all([
      panel.next().then(() => panel.ask("%2SVOL 1")),
      new Promise((resolve) => client.setInput(3, 2, resolve)),
      work.spawn(["oscsend", "127.0.0.1", String(osc), "/pjconsole/projector/hall/blank", "i", "1"])
        .ended,
      work.spawn([
        "curl",
        "-sX",
        "POST",
        "--oauth2-bearer",
        TOKEN,
        `http://127.0.0.1:${http}/api/v1/targets/Hall/freeze?wait=true`,
      ]).ended,
    ]);
    client.disconnect();
    await eventually(() => unit.sets().length === 4);
    await tmux.see(/from osc:127.0.0.1/);
    await eventually(async () => !(await work.run("history")).out.includes("under way"));
    tmux.press("h");
    const history = await tmux.see(/History of Hall[^]*confirmed/);
    for (
      const line of [
        "volume up by pjlink:127.0.0.1",
        "input 32 by pjlink:127.0.0.1",
        "blank by osc:127.0.0.1",
        "freeze by http:deck",
      ]
    ) {
      assert.ok(history.includes(`${line}: confirmed`), history);
    }
    assert.deepEqual([unit.counts.turnedAway, unit.counts.overlaps], [0, 0]);
  },
);
