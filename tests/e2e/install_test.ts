import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { bundle, ROOT } from "../../scripts/build/build.ts";
import { deferBuiltins, hideDynamicImports } from "../../scripts/build/quick_start.ts";
import { mailServer } from "../support/services.ts";
import { eventually, testWith, Workspace } from "../support/workspace.ts";

const task = (work, args, env) =>
  work.spawn([Deno.execPath(), "task", "--config", `${ROOT}/deno.json`, ...args], {
    env: { ...Deno.env.toObject(), INIT_CWD: work.dir, ...env },
  }).ended;

testWith(
  ["tmux"],
  "the offline file installs, and runs with no checkout, Deno or PATH",
  async () => {
    await using work = new Workspace();
    const { code, out, err } = await task(work, ["install", "--offline", "--prefix", "my prefix"]);
    assert.deepEqual([code, /smoke test.*passed/.test(out)], [0, true], err);
    const [hall] = work.fleet([{ name: "Hall" }]);
    work.write("deno.json", "{ broken");
    work.write("package.json", "{ broken");
    work.program = [work.path("my prefix/bin/pjconsole")];
    work.env = { HOME: work.dir, PATH: "/nowhere", LANG: "C.UTF-8" };

    const firstRuns = await Promise.all([1, 2, 3].map(() => work.run("--version")));
    assert.deepEqual(firstRuns.map(({ code, err }) => [code, err]), Array(3).fill([0, ""]));
    const cache = work.path(".cache/pjconsole");
    assert.deepEqual([[...Deno.readDirSync(cache)].length, Deno.statSync(cache).mode & 0o777], [
      1,
      0o700,
    ]);
    assert.equal((await work.json("status"))[0].power, "standby");
    assert.equal((await work.run("profile", "export", "out")).out, "out/acme.xml\n");
    const onTerminal = await work.spawn(
      [
        "/usr/bin/script",
        "-qec",
        `/bin/stty rows 24 cols 80; ${work.line("status", "--json")}`,
        "/dev/null",
      ],
      { env: { ...work.env, TERM: "xterm", SHELL: "/bin/sh" } },
    ).ended;
    assert.match(onTerminal.out, /^\[\r\n/, "the runtime draws nothing of its own");

    // Its files may be deleted under a hub, which must have loaded all that it needs.
    await using mail = await mailServer({ authOptional: true, hideSTARTTLS: true });
    const channel = {
      kind: "email",
      url: `smtp://127.0.0.1:${mail.port}`,
      from: "a@example.org",
      to: "b@example.org",
    };
    work.write("projectors.json", { projectors: [hall.entry], alerts: { channels: [channel] } });
    const hub = await work.serve();
    await work.run("status");
    Deno.renameSync(cache, `${cache}.gone`);
    hall.device.errors = "010000";
    await eventually(() => /Hall: lamp warning/.test(mail.mails[0]?.subject));
    hub.kill("SIGTERM");
    assert.equal((await hub.ended).code, 0);
    Deno.renameSync(`${cache}.gone`, cache);

    work.write("projectors.json", [hall.entry]);
    const tmux = work.tmux(`exec ${work.line("--kiosk")}`, { env: { PATH: "/bin" } });
    await tmux.see(/Hall +STANDBY/);
    tmux.press("q");
    await tmux.see(/switched off on a kiosk/);
    tmux.press("o", "i");
    tmux.type("32\r");
    await tmux.see(/Hall +ON +HDMI2/);
    assert.deepEqual([hall.device.input, tmux.value("pane_current_command")], ["32", "deno"]);
    const status = await work.spawn(["/bin/cat", `/proc/${tmux.value("pane_pid")}/status`]).ended;
    assert.match(status.out, /SigBlk:\s+0+200\n/, "SIGUSR1 is blocked");
    Deno.kill(Number(tmux.value("pane_pid")), "SIGTERM");
    await eventually(() => tmux.value("pane_dead") === "1");
    assert.equal(tmux.value("alternate_on"), "0");
  },
);

Deno.test("deno compile without its runtime fails by name, and a wrong runtime fails the smoke test", async () => {
  await using work = new Workspace();
  // A proxy that refuses everything stands in for a closed network.
  await using proxy = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(null, { status: 403 }),
  );
  await task(work, ["compile", "--out", "out"], { DENORT_BIN: Deno.execPath() })
    .then(({ code, err }) =>
      assert.deepEqual([code, /failed its smoke test/.test(err)], [1, true], err)
    );
  const closed = {
    HTTPS_PROXY: `http://127.0.0.1:${proxy.addr.port}`,
    NO_PROXY: "",
    DENORT_BIN: "",
  };
  const { code, err } = await task(work, [
    "compile",
    "--out",
    "out",
    "--target",
    "x86_64-apple-darwin",
  ], closed);
  assert.deepEqual([code, /DENORT_BIN[^]*--offline/.test(err)], [1, true], err);
  assert.deepEqual([...Deno.readDirSync(work.path("out"))], []);
});

const hasRuntime = Boolean(Deno.env.get("DENORT_BIN"));
Deno.test({
  name: `deno compile makes a binary that passes the smoke test${
    hasRuntime ? "" : " (skipped: set DENORT_BIN)"
  }`,
  ignore: !hasRuntime,
  async fn() {
    await using work = new Workspace();
    assert.match((await task(work, ["compile", "--out", "out"])).out, /smoke test.*passed/);
  },
});

Deno.test("the build fails if the bundle is not as its quick start expects", () => {
  const folder = Deno.makeTempDirSync();
  const write = (name, text) => Deno.writeTextFileSync(`${folder}/${name}.js`, text);
  const parser = 'import a from"node:fs";import b from"node:child_process";' +
    'import c from"node:process";"commander.unknownOption"';
  try {
    write("main", parser);
    assert.throws(() => deferBuiltins(folder), /no script says "__deno_internal_createRequire"/);
    assert.doesNotMatch(Deno.readTextFileSync(`${folder}/main.js`), /import /);
    write("main", parser.replace("a from", "{a}from"));
    assert.throws(() => deferBuiltins(folder), /node:fs is no longer imported as it was/);
    assert.throws(() => hideDynamicImports(folder), /no script has an import/);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});

Deno.test("the bundle keeps every `using` of the source, so that it closes what it opens", async () => {
  await using work = new Workspace();
  await bundle(work.path("bundle"));
  const count = (pattern, declaration) =>
    globSync(pattern).flatMap((path) => Deno.readTextFileSync(path).match(declaration) ?? [])
      .length;
  assert.equal(
    count(work.path("bundle/**/*.js"), /\busing [\w$]+=/g),
    count(`${ROOT}/src/**/*.ts`, /\busing \w+ = /g),
    "one was dropped: write it with closingAfter",
  );
});
