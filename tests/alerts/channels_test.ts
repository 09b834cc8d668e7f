import assert from "node:assert/strict";
import { kindAt } from "../../src/alerts/channels/formats.ts";
import { send } from "../../src/alerts/channels/send.ts";
import { chatServices, mailServer, privateAuthority } from "../support/services.ts";
import { eventually, testWith, Workspace } from "../support/workspace.ts";

const KINDS = ["slack", "google-chat", "discord", "teams", "ntfy", "webhook"];
const alert = (subject, detail = "lamp error") => ({
  kind: "fault",
  state: "begin",
  subject,
  detail,
  at: "t",
});

Deno.test("each service takes its message, however much there is to tell", async () => {
  await using services = chatServices();
  const flood = Array.from(
    { length: 500 },
    (_, n) => alert("講_&".repeat(99) + n, `${"堂*".repeat(300)}`.slice(n % 40)),
  );
  for (const kind of KINDS) {
    for (const alerts of [[alert("Hall A")], flood]) {
      assert.equal((await send({ kind, url: services.urlOf(kind) }, alerts)).ok, true, kind);
    }
  }
  assert.deepEqual(
    services.posts.map(({ text }) => text.replace(/^pjconsole: 講[^]*\nand \d+ more$/, "flood")),
    KINDS.flatMap(() => ["pjconsole: Hall A: lamp error", "flood"]),
  );
  assert.deepEqual(services.posts.at(-2).body.alerts, [alert("Hall A")]);
  for (const kind of ["google-chat", "discord"]) {
    const { answer, isFinal } = await send({ kind: "webhook", url: services.urlOf(kind) }, [
      alert("A"),
    ]);
    assert.deepEqual([answer, isFinal], ["answers with status 400", true]);
  }
});

Deno.test("a name stays text", async () => {
  await using services = chatServices();
  const name = "<!channel> @everyone <users/all> *b* [x](http://y)\r\nX: y";
  for (const kind of KINDS) await send({ kind, url: services.urlOf(kind) }, [alert(name)]);
  for (const { kind, text, body, headers } of services.posts) {
    assert.doesNotMatch(text + JSON.stringify(headers), /[\r\n]/, kind);
    if (kind !== "ntfy") assert.doesNotMatch(text, /<|@e/, kind);
    if (kind !== "ntfy" && kind !== "webhook") assert.doesNotMatch(text, /\*b\*|[^\\]\]\(/, kind);
    if (kind === "discord") assert.deepEqual(body.allowed_mentions, { parse: [] });
  }
});

Deno.test("Retry-After is read as seconds or as a date, and credentials go in a header", async () => {
  await using services = chatServices();
  const channel = { kind: "ntfy", url: services.urlOf("ntfy") };
  await send({ ...channel, url: channel.url.replace("//", "//av:p%40ss@") }, [alert("A")]);
  await send({ ...channel, token: "tk_1" }, [alert("A")]);
  assert.deepEqual(services.posts.map(({ headers }) => headers.authorization), [
    `Basic ${btoa("av:p@ss")}`,
    "Bearer tk_1",
  ]);
  const date = "Tue, 02 Jun 2026 10:00:00 GMT";
  for (const after of ["200", "Tue, 02 Jun 2026 10:03:20 GMT"]) {
    services.answer = () =>
      new Response(null, { status: 429, headers: { date, "retry-after": after } });
    assert.partialDeepStrictEqual(await send(channel, [alert("A")]), {
      ok: false,
      isFinal: false,
      retryAfterMs: 200_000,
    });
  }
});

Deno.test("alerts.webhook keeps its body, except where the service would refuse it", () => {
  const kinds = {
    "https://hooks.slack.com/services/T/B/x": "webhook",
    "https://discord.com/api/webhooks/1/x": "discord",
    "https://discord.com/api/webhooks/1/x/slack": "webhook",
    "https://chat.googleapis.com/v1/spaces/A/messages?key=k": "google-chat",
    "https://prod-1.westeurope.logic.azure.com:443/workflows/x": "teams",
    "https://example.org/discord.com/api/webhooks/1/x": "webhook",
  };
  assert.deepEqual(Object.keys(kinds).map(kindAt), Object.values(kinds));
});

testWith(
  ["openssl"],
  "HTTPS, STARTTLS and TLS work with the system's authorities, and fail by name without",
  async () => {
    await using work = new Workspace();
    const tls = await privateAuthority(work);
    await using services = chatServices(tls);
    await using starttls = await mailServer(tls);
    await using secure = await mailServer({ ...tls, secure: true });
    const mail = {
      kind: "email",
      passwordEnv: "SMTP_PASSWORD",
      from: "AV <av@example.org>",
      to: "duty@example.org",
    };
    const channels = [
      { kind: "slack", urlEnv: "HOOK" },
      { ...mail, url: `smtp://av@127.0.0.1:${starttls.port}` },
      { ...mail, url: `smtps://av@127.0.0.1:${secure.port}` },
    ];
    work.fleet([{
      errors: "020000",
      entry: { name: "Hall\r\nBcc: x@example.org =?utf-8?q?y?= 講堂" },
    }], { alerts: { channels } });
    Object.assign(work.env, { HOOK: services.urlOf("slack"), SMTP_PASSWORD: "wrong" });
    const untrusted = await work.run("alert-test");
    assert.deepEqual([
      untrusted.code,
      untrusted.out.match(/^FAILED: channel \d .* fails TLS/gm).length,
    ], [1, 3]);
    work.env.SSL_CERT_FILE = work.path("ca.pem");
    assert.match(
      (await work.run("alert-test")).out,
      /^ok: channel 1 .*\nFAILED: channel 2 \(email\) refuses the user or the password/,
    );

    work.env.SMTP_PASSWORD = "hunter2";
    const hub = await work.serve();
    const { code, out } = await work.start(["alert-test"], { env: { SMTP_PASSWORD: "" } }).ended;
    assert.equal(code, 0, out);
    for (const { mails } of [starttls, secure]) {
      const { secure, to, subject, headers } = await eventually(() => mails[1]);
      assert.deepEqual([secure, to, headers.has("bcc")], [true, ["duty@example.org"], false]);
      assert.match(
        subject,
        /^pjconsole: Hall\S+Bcc: x@example.org = \?utf-8\?q\?y\?= 講堂: lamp error$/,
      );
    }
    assert.doesNotMatch(
      hub.err + out + untrusted.out + untrusted.err,
      /secret|hunter2|127\.0\.0\.1|duty@/,
    );
  },
);
