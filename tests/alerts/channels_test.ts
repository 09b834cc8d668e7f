import assert from "node:assert/strict";
import { addressOf, kindAt } from "../../src/alerts/channels/formats.ts";
import { send as sendMessage } from "../../src/alerts/channels/send.ts";
import { chatServices, mailServer, privateAuthority } from "../support/services.ts";
import { eventually, freePort, testWith, Workspace } from "../support/workspace.ts";

const KINDS = ["slack", "google-chat", "discord", "teams", "ntfy", "webhook"];
const alert = (subject, detail = "lamp error") => ({
  kind: "fault",
  state: "begin",
  subject,
  detail,
  at: "2026-06-02T08:30:00.000Z",
});
const now = Date.parse("2026-06-02T10:00Z");
const send = (channel, alerts, options) =>
  sendMessage(channel, { id: "m1", venue: "Museum", timezone: "UTC", now, alerts }, options);
const MAIL = { kind: "email", from: "AV <av@example.org>", to: ["duty@example.org"] };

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
    services.posts.map(({ text }) =>
      text.replace(/^pjconsole: Museum\n講[^]*\nand \d+ more$/, "flood")
    ),
    KINDS.flatMap(() => ["pjconsole: Museum: Hall A: lamp error. Since 08:30.", "flood"]),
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
    }], { alerts: { channels, venue: "Museum" } });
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
        /^pjconsole: Museum: Hall\S+Bcc: x@example.org = \?utf-8\?q\?y\?= 講堂: lamp error$/,
      );
    }
    assert.doesNotMatch(
      hub.err + out + untrusted.out + untrusted.err,
      /secret|hunter2|127\.0\.0\.1|duty@/,
    );
  },
);

Deno.test("Discord is asked at the version whose Retry-After is in seconds, and to wait", () => {
  const addresses = {
    "discord https://discord.com/api/webhooks/1/x":
      "https://discord.com/api/v10/webhooks/1/x?wait=true",
    "discord http://127.0.0.1/api/v6/webhooks/1/x?thread_id=2":
      "http://127.0.0.1/api/v10/webhooks/1/x?thread_id=2&wait=true",
    "slack https://discord.com/api/webhooks/1/x/slack":
      "https://discord.com/api/v10/webhooks/1/x/slack?wait=true",
    "webhook https://example.org/api/webhooks/1/x": "https://example.org/api/webhooks/1/x",
  };
  for (const [channel, address] of Object.entries(addresses)) {
    const [kind, url] = channel.split(" ");
    assert.equal(addressOf({ kind, url }), address);
  }
});

Deno.test("a message says the venue, what is wrong, since when, why, and what to do", async () => {
  await using services = chatServices();
  const offline = (subject, since) => ({
    ...alert(subject, "refused"),
    kind: "offline",
    since,
    advice: "Plug it in.",
  });
  const clear = (kind, detail, ending) => ({ ...alert("D", detail), kind, state: "clear", ending });
  await send({ kind: "ntfy", url: services.urlOf("ntfy") }, [
    offline("A", "2026-06-02T09:00Z"),
    offline("B", "2026-06-01T22:10Z"),
    { ...alert("C", "should be on (Hall)"), kind: "hours", why: "Hall, open until 18:00" },
    { ...alert("C", "wrong"), kind: "password" },
    { ...alert("open", "A: refused"), kind: "scene" },
    { ...alert("hub", "The disk is full."), kind: "hub" },
    ...["offline", "password", "scene", "hub", "fault"].map((kind) => clear(kind, "it")),
    clear("offline", "refused", "no longer watched"),
    clear("hours", "should be on (Hall)"),
  ]);
  assert.deepEqual(services.posts[0].text.split("\n"), [
    "pjconsole: Museum",
    "A, B: offline. Since Mon 22:10. For each: Plug it in.",
    "C: should be on (Hall). Since 08:30. Why: Hall, open until 18:00.",
    "C: password refused. Since 08:30.",
    "open: scheduled scene failed (A: refused). Since 08:30.",
    "hub: The disk is full. Since 08:30.",
    "D: back online",
    "D: password accepted again",
    "D: scheduled scene works again",
    "D: this is over: it",
    "D: it cleared",
    "D: no longer watched",
    "D: is now on (Hall)",
  ]);
  await send({ kind: "ntfy", url: services.urlOf("ntfy") }, [
    clear("hours", "should be on", "no longer applies"),
  ]);
  assert.deepEqual(services.posts.map(({ headers }) => headers.priority), ["high", "default"]);
  assert.equal(services.posts[1].text, "pjconsole: Museum: D: no longer applies: should be on");
});

Deno.test("a mail greets with its sender's domain, and lists each projector by group, with cause and cure", async () => {
  await using server = await mailServer({ authOptional: true, hideSTARTTLS: true });
  const alerts = Array.from({ length: 23 }, (_, n) => (
    {
      ...alert(`P${n}`, "connection refused"),
      kind: "offline",
      group: ["east", undefined][n % 2],
      advice: "Plug it in.",
    }
  ));
  const others = [{ ...alert("open", "ran well"), kind: "scene", state: "clear" }, {
    ...alert("hub", "Full"),
    kind: "hub",
  }];
  const channel = { ...MAIL, url: `smtp://127.0.0.1:${server.port}` };
  await send(channel, [others[0], ...alerts, others[1]]);
  const [{ greeting, subject, text, headers }] = server.mails;
  assert.deepEqual([greeting, subject], [
    "example.org",
    "pjconsole: Museum: 23 projectors: offline, and more",
  ]);
  assert.equal(headers.get("message-id"), "<m1.pjconsole@example.org>");
  const lines = text.trim().split("\n");
  assert.deepEqual(lines.filter((line) => /^\w/.test(line)), [
    "Museum",
    "Scenes",
    "Group east",
    "Projectors",
    "The hub",
  ]);
  assert.equal(
    lines.filter((line) =>
      /^- P\d+: offline. Since 08:30. Why: connection refused. Plug it in.$/.test(line)
    ).length,
    23,
  );
  await send(channel, Array(1002).fill(alerts[0]));
  assert.match(server.mails[1].text, /\nAnd 2 more/);
});

Deno.test("a mail that is acknowledged after 12 s is delivered", async () => {
  await using server = await mailServer({ authOptional: true, hideSTARTTLS: true }, 12_000);
  const { ok } = await send({ ...MAIL, url: `smtp://127.0.0.1:${server.port}` }, [alert("A")]);
  assert.deepEqual([ok, server.mails.length], [true, 1]);
});

Deno.test("a mail says which of its recipients were refused, and goes only to those who are due", async () => {
  const codes = { "busy@example.org": 451, "gone@example.org": 550 };
  const onRcptTo = ({ address }, _session, done) =>
    done(codes[address] && Object.assign(new Error("No"), { responseCode: codes[address] }));
  await using server = await mailServer({ authOptional: true, hideSTARTTLS: true, onRcptTo });
  const to = ["duty@example.org", "Busy <busy@Example.org>", "gone@example.org"];
  const channel = { ...MAIL, to, url: `smtp://127.0.0.1:${server.port}` };
  const refusals = [
    [1, { ok: false, answer: 'refuses recipient 2 of "to" (451)', isFinal: false }],
    [2, { ok: false, answer: 'refuses recipient 3 of "to" (550)', isFinal: true }],
  ];
  const some = await send(channel, [alert("A")]);
  assert.deepEqual([some.ok, [...some.refusals]], [true, refusals]);
  const none = await send(channel, [alert("A")], { places: [1, 2] });
  assert.deepEqual([none.ok, [...none.refusals]], [false, refusals]);
  assert.deepEqual(server.mails.map(({ to }) => to), [["duty@example.org"]]);
});

Deno.test("a mail server that is gone, or refuses the sender or the message, is named so", async () => {
  const refuse = (...args) => args.at(-1)(Object.assign(new Error("No"), { responseCode: 554 }));
  const plain = { authOptional: true, hideSTARTTLS: true };
  await using noSender = await mailServer({ ...plain, onMailFrom: refuse });
  await using noService = await mailServer({ ...plain, onConnect: refuse });
  const answers = [];
  for (const port of [noSender.port, noService.port, freePort()]) {
    const { answer, isFinal } = await send({ ...MAIL, url: `smtp://127.0.0.1:${port}` }, [
      alert("A"),
    ]);
    answers.push(`${answer} ${isFinal}`);
  }
  assert.deepEqual(answers, [
    "refuses the sender (554) true",
    "refuses the message (554) true",
    "cannot be reached false",
  ]);
});

testWith(
  ["openssl"],
  "a certificate that is refused gets its true cause, and a local relay needs no name",
  async () => {
    await using work = new Workspace();
    const selfSigned = async (name, extensions) => {
      const line =
        `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=${name} ` +
        `-keyout ${name}.key -out ${name}.pem ${extensions}`;
      await work.spawn(["openssl", ...line.trim().split(" ")]).ended;
      return { cert: work.read(`${name}.pem`), key: work.read(`${name}.key`) };
    };
    const plain = await selfSigned("plain", "");
    const named = await selfSigned(
      "named",
      "-addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:named",
    );
    await using plainChat = chatServices(plain);
    await using namedChat = chatServices(named);
    await using plainMail = await mailServer({ ...plain, authOptional: true });
    await using namedMail = await mailServer({ ...named, authOptional: true });
    const channels = [
      ...[plainChat, namedChat].map(({ urlOf }) => ({ kind: "slack", url: urlOf("slack") })),
      ...[plainMail, namedMail].map(({ port }) => ({ ...MAIL, url: `smtp://127.0.0.1:${port}` })),
    ];
    work.write("projectors.json", { projectors: [], alerts: { channels } });
    work.env.SSL_CERT_FILE = work.write("trusted.pem", plain.cert + named.cert);
    const answers = (await work.json("alert-test")).map(({ answer }) => answer);
    assert.match(answers[0], /marked as an authority's.*CA:FALSE/);
    assert.match(answers[1], /for another name/);
    assert.deepEqual(answers.slice(2), ["accepts the message", "accepts the message"]);
    assert.deepEqual([plainMail.mails[0].secure, namedMail.mails[0].secure], [true, true]);
  },
);

Deno.test("without TLS, a mail password goes only to a server that is named as this machine", async () => {
  await using server = await mailServer({
    allowInsecureAuth: true,
    disabledCommands: ["STARTTLS"],
  });
  const results = [];
  // The second address reaches loopback too, and is not known for that.
  for (const host of ["127.0.0.1", "0.0.0.0"]) {
    const channel = { ...MAIL, url: `smtp://av@${host}:${server.port}`, password: "hunter2" };
    results.push((await send(channel, [alert("A")])).ok);
  }
  assert.deepEqual([results, server.mails.length], [[true, false], 1]);
});
