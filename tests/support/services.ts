import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";

const bytesIn = (text) => new TextEncoder().encode(text).length;

/** What each chat service takes from a post: its text, or a status with which it refuses. */
const SERVICES = {
  slack: ({ text }) => text ? text.slice(0, 4000) : 400,
  "google-chat": ({ text, ...rest }) =>
    !text || text.length > 4096 || Object.keys(rest)[0] ? 400 : text,
  discord: ({ content }) => !content || content.length > 2000 ? 400 : content,
  /** A workflow accepts anything, and shows only a card. */
  teams({ type, attachments: [{ contentType, content }] = [{}] }, raw) {
    const isCard = type === "message" &&
      contentType === "application/vnd.microsoft.card.adaptive" &&
      content.type === "AdaptiveCard" && bytesIn(raw) <= 28_000;
    return isCard ? content.body.map(({ text }) => text).join("\n") : 202;
  },
  ntfy: (_, raw) => bytesIn(raw) > 4096 ? 413 : raw,
  webhook: ({ text }) => text,
};

/** Chat services on loopback, at `/KIND/secret`. `answer` overrides them. */
export function chatServices(options = {}) {
  const self = { posts: [] };
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {}, ...options },
    async (request) => {
      const kind = new URL(request.url).pathname.split("/")[1];
      const [raw, headers] = [await request.text(), Object.fromEntries(request.headers)];
      if (self.answer) return self.answer(request);
      if (kind !== "ntfy" && headers["content-type"] !== "application/json") {
        return new Response(
          null,
          { status: 400 },
        );
      }
      const body = kind === "ntfy" ? {} : JSON.parse(raw);
      const text = SERVICES[kind](body, raw);
      if (typeof text === "number") return new Response(null, { status: text });
      self.posts.push({ kind, text, body, headers });
      return new Response("ok");
    },
  );
  return Object.assign(self, {
    urlOf: (kind) =>
      `http${options.cert ? "s" : ""}://${server.addr.hostname}:${server.addr.port}/${kind}/secret`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  });
}

/** A mail server on loopback that knows the user "av" with the password "hunter2". */
export async function mailServer(options, acknowledgeAfterMs = 0) {
  const mails = [];
  const server = new SMTPServer({
    ...options,
    name: "localhost",
    disableReverseLookup: true,
    onAuth: ({ username, password }, _session, done) =>
      username === "av" && password === "hunter2"
        ? done(null, { user: "av" })
        : done(new Error("No")),
    async onData(stream, { secure, envelope, hostNameAppearsAs: greeting }, done) {
      const to = envelope.rcptTo.map(({ address }) => address);
      mails.push({
        secure,
        greeting,
        to,
        ...await simpleParser(stream).then(({ subject, text, headers }) => ({
          subject,
          text,
          headers,
        })),
      });
      setTimeout(done, acknowledgeAfterMs);
    },
  });
  server.on("error", () => {});
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    mails,
    port: server.server.address().port,
    [Symbol.asyncDispose]: () => new Promise((resolve) => server.close(resolve)),
  };
}

/** A private authority, and a certificate from it for 127.0.0.1. Needs openssl. */
export async function privateAuthority(work) {
  const key = "-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -x509 -days 2";
  for (
    const line of [
      `req ${key} -subj /CN=authority -keyout ca.key -out ca.pem`,
      `req ${key} -subj /CN=host -keyout host.key -out host.pem -CA ca.pem -CAkey ca.key ` +
      "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ]
  ) await work.spawn(["openssl", ...line.split(" ")]).ended;
  return { cert: work.read("host.pem"), key: work.read("host.key") };
}
