import { createTransport } from "nodemailer";
import type { ChannelConfig } from "../../inventory/inventory.ts";
import { type Alert, alertText } from "../alert.ts";
import { systemCertificates } from "./certificates.ts";
import type { Delivery } from "./delivery.ts";

const WAIT_MS = 10_000;
const LONGEST_SUBJECT = 120;

/** A failure in our own words. The library's and the server's would name addresses. */
function explain(error: Error & { code?: string; responseCode?: number }): Delivery {
  const { code, responseCode = 0, message } = error;
  const status = responseCode ? ` (${responseCode})` : "";
  const answer = code === "EAUTH"
    ? `refuses the user or the password${status}`
    : /STARTTLS/.test(message) && responseCode
    ? "offers no TLS, so the password is not sent"
    : code === "ETLS" || /certificate|\b(tls|ssl)\b/i.test(message)
    ? "fails TLS: this system does not trust its certificate, or the port does not speak TLS"
    : responseCode
    ? `refuses the ${code === "EENVELOPE" ? "sender or the recipients" : "message"}${status}`
    : "cannot be reached";
  return { ok: false, answer, isFinal: responseCode >= 500 };
}

/** Sends alerts as one mail. `smtps:` is TLS from the start, and `smtp:` uses STARTTLS. */
export async function mail(channel: ChannelConfig, alerts: readonly Alert[]): Promise<Delivery> {
  const text = alertText(alerts, { defuse: (line) => line });
  const [first = "", ...others] = text.split("\n");
  const ca = systemCertificates();
  try {
    const url = new URL(channel.url);
    const secure = url.protocol === "smtps:";
    const host = url.hostname.replace(/^\[|\]$/g, "");
    const pass = channel.password ?? decodeURIComponent(url.password);
    const user = decodeURIComponent(url.username) || (pass && channel.from?.replace(/.*<|>/g, ""));
    const { rejected } = await createTransport({
      host,
      port: Number(url.port) || (secure ? 465 : 587),
      secure,
      // A password never crosses a network in the clear.
      requireTLS: !!pass && !/^(localhost$|127\.[\d.]+$|::1$)/.test(host),
      ...user && pass && { auth: { user, pass } },
      ...ca.length > 0 && { tls: { ca } },
      // Left to itself, the library would ask the system for this machine's name.
      name: "[127.0.0.1]",
      connectionTimeout: WAIT_MS,
      greetingTimeout: WAIT_MS,
      socketTimeout: WAIT_MS,
    }).sendMail({
      from: channel.from!,
      to: channel.to,
      // A reader would decode `=?...?=` in a name.
      subject: [...first.replaceAll("=?", "= ?")].slice(0, LONGEST_SUBJECT).join("") +
        (others.length > 0 ? ", and more" : ""),
      text: `${text}\n`,
      headers: { "Auto-Submitted": "auto-generated" },
    });
    const left = rejected?.length ? `, but not for ${rejected.length} of its recipients` : "";
    return { ok: true, answer: `accepts the message${left}` };
  } catch (error) {
    return explain(error as Error);
  }
}
