import assert from "node:assert/strict";
import { HubRig } from "../support/hub_rig.ts";
import { Workspace } from "../support/workspace.ts";

Deno.test("the file of a gateway's or a channel's secret is taken up when it appears", async () => {
  await using work = new Workspace();
  await using hub = await new HubRig("2026-06-02T00:00Z", [{}], {
    alerts: { channels: [{ kind: "webhook", urlFile: work.path("url") }] },
    gateways: {
      pjlink: { listen: { "127.0.0.1:9": "P1" }, passwordFile: work.path("password") },
      http: { listen: 2, tokens: [{ name: "deck", tokenFile: work.path("token") }] },
    },
  }).boot();
  const secrets = () => {
    const { alerts, gateways } = hub.site.inventory;
    const of = (kind) => gateways.find((one) => one.kind === kind);
    return [alerts.channels[0].url, of("pjlink").password, of("http").tokens[0]?.token]
      .filter(Boolean);
  };
  const texts = { url: "http://127.0.0.1/a", password: "panel", token: "t".repeat(16) };
  const written = [];
  for (const [name, text] of Object.entries(texts)) {
    assert.deepEqual(secrets(), written);
    work.write(name, text);
    written.push(text);
    await hub.clock.advance(10_000);
  }
  assert.deepEqual(secrets(), written);
});
