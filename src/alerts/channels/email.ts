import { createTransport } from "nodemailer";
import type { ChannelConfig } from "../../inventory/inventory.ts";
import type { Message } from "../alert.ts";
import { mailBody, mailSubject } from "../wording.ts";
import { systemCertificates, whyTlsFails } from "./certificates.ts";
import type { Delivery, SendOptions } from "./delivery.ts";

/**
 * A server may take ten minutes to acknowledge a mail (RFC 5321, 4.5.3.2.6), and to give up sooner
 * makes copies. Whoever runs a test cannot wait for that.
 */
const WAIT_MS = { connection: 10_000, greeting: 30_000, reply: 600_000, replyToTest: 60_000 };

/** What the library says of a failure, or of one recipient that was refused. */
interface MailError extends Error {
  code?: string;
  responseCode?: number;
  recipient?: string;
  rejectedErrors?: MailError[];
}

/** A failure in our own words. The library's and the server's would name addresses. */
function explain({ code, responseCode, message }: MailError): string {
  const status = responseCode ? ` (${responseCode})` : "";
  if (code === "EAUTH") return `refuses the user or the password${status}`;
  if (responseCode && /STARTTLS/.test(message)) return "offers no TLS, so the password is not sent";
  if (responseCode && code === "EENVELOPE") return `refuses the sender${status}`;
  if (responseCode) return `refuses the message${status}`;
  if (code === "ETIMEDOUT") return "cannot be reached: it does not answer in time";
  return whyTlsFails(message) ?? (code === "ETLS" ? "fails TLS" : "cannot be reached");
}

/** The address in `av@example.org`, or in `AV <av@example.org>`. */
function addressIn(mailbox: string): string {
  return mailbox.replace(/.*<|>/g, "");
}

/** The domain of an address in ASCII, as it goes on the wire. */
function domainOf(address: string): string {
  return URL.parse(`http://${address.split("@").at(-1)}`)?.hostname ?? "localhost";
}

/** An address in the one form in which it is compared with the server's answers. */
function folded(address: string): string {
  return `${address.split("@")[0]}@${domainOf(address)}`.toLowerCase();
}

function refusalsIn(errors: readonly MailError[], to: readonly string[]): Map<number, Delivery> {
  const refusals = new Map<number, Delivery>();
  for (const [place, mailbox] of to.entries()) {
    const error = errors.find(({ recipient = "" }) =>
      folded(recipient) === folded(addressIn(mailbox))
    );
    if (!error) continue;
    const { responseCode = 0 } = error;
    const answer = `refuses recipient ${place + 1} of "to" (${responseCode})`;
    refusals.set(place, { ok: false, answer, isFinal: responseCode >= 500 });
  }
  return refusals;
}

function transportFor(channel: ChannelConfig, isTest: boolean): ReturnType<typeof createTransport> {
  const url = new URL(channel.url);
  const from = addressIn(channel.from!);
  const secure = url.protocol === "smtps:";
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const isThisMachine = /^(localhost$|127\.[\d.]+$|::1$)/.test(host);
  const pass = channel.password ?? decodeURIComponent(url.password);
  const ca = systemCertificates();
  return createTransport({
    host,
    port: Number(url.port) || (secure ? 465 : 587),
    secure,
    // A password never crosses a network in the clear.
    requireTLS: !!pass && !isThisMachine,
    ...pass && { auth: { user: decodeURIComponent(url.username) || from, pass } },
    tls: {
      ...ca.length > 0 && { ca },
      // A relay on this machine has a certificate for the machine's name, and not for loopback.
      ...isThisMachine && { checkServerIdentity: () => undefined },
    },
    // Some relays refuse a greeting with an address in it, or with the name of a kiosk.
    name: domainOf(from),
    connectionTimeout: WAIT_MS.connection,
    greetingTimeout: WAIT_MS.greeting,
    socketTimeout: isTest ? WAIT_MS.replyToTest : WAIT_MS.reply,
  });
}

/** Sends a message as one mail. `smtps:` is TLS from the start, and `smtp:` uses STARTTLS. */
export async function mail(
  channel: ChannelConfig,
  message: Message,
  { places, isTest = false }: SendOptions,
): Promise<Delivery> {
  const { to } = channel;
  const from = channel.from!;
  try {
    const info = await transportFor(channel, isTest).sendMail({
      from,
      to,
      envelope: { from, to: to.filter((_, place) => places?.includes(place) ?? true) },
      messageId: `<${message.id}.pjconsole@${domainOf(addressIn(from))}>`,
      // A reader would decode `=?...?=` in a name.
      subject: mailSubject(message).replaceAll("=?", "= ?"),
      text: mailBody(message),
      headers: { "Auto-Submitted": "auto-generated" },
    }) as Pick<MailError, "rejectedErrors">;
    return {
      ok: true,
      answer: "accepts the message",
      refusals: refusalsIn(info.rejectedErrors ?? [], to),
    };
  } catch (thrown) {
    const error = thrown as MailError;
    const refusals = refusalsIn(error.rejectedErrors ?? [], to);
    return {
      ok: false,
      answer: explain(error),
      isFinal: (error.responseCode ?? 0) >= 500,
      refusals,
    };
  }
}
