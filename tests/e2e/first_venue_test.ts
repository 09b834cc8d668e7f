import assert from "node:assert/strict";
import { parse } from "jsonc-parser";
import { ROOT } from "../../scripts/build/build.ts";
import { chatServices } from "../support/services.ts";
import { eventually, Workspace } from "../support/workspace.ts";

const PAGE = Deno.readTextFileSync(`${ROOT}/docs/first-venue.md`);
const STARTS_HUB = "sudo systemctl enable --now pjconsole-hub";

/** The page's shell lines and JSON fragments, in their order. */
function stepsOf(page) {
  return [...page.matchAll(/^```(\w*)\n([^]*?)\n```$/gm)].flatMap(([, language, text]) => {
    if (language === "jsonc") return [{ fragment: text }];
    assert.equal(language, "sh");
    return text.split("\n").map((line) => ({ line }));
  });
}

/** The page with our own addresses. Fails if it has one that would lead away from loopback. */
function onLoopback(page, replacements) {
  for (const [example, ours] of Object.entries(replacements)) {
    assert.ok(page.includes(example), `The page no longer has ${example}`);
    page = page.replaceAll(example, ours);
  }
  for (const [address] of page.matchAll(/\w+:\/\/[^\s"]+|\d+(\.\d+){3}/g)) {
    assert.match(address, /^(http:\/\/)?127\./);
  }
  assert.doesNotMatch(page, /^pjconsole discover(?! --scan 127\.)/m, "A search would broadcast");
  return page;
}

function addToInventory(work, fragment) {
  const errors = [];
  const keys = parse(`{${fragment}}`, errors);
  assert.deepEqual(errors, [], fragment);
  work.write("projectors.json", { ...parse(work.read("projectors.json")), ...keys });
}

/** Runs a `pjconsole` line, which must work with no warning, and returns what it printed. */
async function runLine(work, line) {
  const [program, ...args] = [...line.matchAll(/"([^"]*)"|\S+/g)].map(([all, quoted]) =>
    quoted ?? all
  );
  assert.equal(program, "pjconsole");
  const { code, out, err } = await work.run(...args, "--notify", "off");
  assert.equal(code, 0, `${line}\n${out}${err}`);
  assert.doesNotMatch(out + err, /^warning:/m);
  return out;
}

Deno.test("docs/first-venue.md, followed step by step, gives a venue that runs by itself", async () => {
  await using work = new Workspace();
  await using chat = chatServices();
  let heartbeats = 0;
  await using monitor = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(`${++heartbeats}`),
  );
  const quick = { warmUpMs: 200, coolDownMs: 200 };
  const hall = work.projector(quick, { host: "127.0.9.1", port: 0 });
  const { port } = hall.address;
  const units = [hall, work.projector(quick, { host: "127.0.9.2", port })];
  const page = onLoopback(PAGE, {
    "192.0.2.0/24": `127.0.9.0/30 --port ${port}`,
    "192.0.2.10": `127.0.9.1:${port}`,
    "192.0.2.11": `127.0.9.2:${port}`,
    "https://chat.example.org/your-webhook": chat.urlOf("slack"),
    "https://monitor.example.org/your-check": `http://127.0.0.1:${monitor.addr.port}/`,
  });
  work.env.TZ = "Europe/Berlin";
  work.setClock("2026-06-02T09:00Z"); // A Tuesday, within the page's hours.

  const printed = {};
  for (const { fragment, line } of stepsOf(page)) {
    if (fragment) addToInventory(work, fragment);
    else if (line === STARTS_HUB) {
      assert.ok(units.every(({ device }) => device.power !== "on"));
      await work.serve();
      await eventually(async () => (await work.run("verify", "open")).code === 0);
    } else if (line.startsWith("sudo ")) {
      for (const [file] of line.matchAll(/docs\/\S+/g)) Deno.statSync(`${ROOT}/${file}`);
    } else printed[line.split(" ")[1]] = await runLine(work, line);
  }

  assert.equal(printed.discover.match(/127\.0\.9\./g).length, 2);
  assert.match(printed.status, /Hall A[^]*Foyer/);
  assert.match(printed.info, /HDMI1/);
  assert.match(printed.agenda, /18:00 +close[^]*09:50 +open/);
  assert.match(printed.check, /^PJLINK OK/);
  assert.equal(printed.verify, "Hall A: ok\nFoyer: ok\n");
  assert.match(printed.history, /power on \(scene open\) by hours: confirmed/);
  assert.equal(chat.posts.filter(({ text }) => text.includes("City Museum")).length, 2);
  await eventually(() => heartbeats > 0);
});
