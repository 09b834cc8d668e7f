import type { ChannelConfig } from "../../inventory/inventory.ts";
import type { Message } from "../alert.ts";
import { chatText } from "../wording.ts";
import type { Post } from "./http.ts";
import { withoutMarkup, withoutMentions } from "./markup.ts";

type Format = (message: Message) => Post;

const atMost = (count: number) => (text: string): boolean => text.length <= count;
const atMostBytes = (count: number) => (text: string): boolean =>
  new TextEncoder().encode(text).length <= count;

/** What each service that is posted to takes. */
export const FORMATS: Record<Exclude<ChannelConfig["kind"], "email">, Format> = {
  "webhook": (message) => ({
    body: {
      text: chatText(message, { escapeLine: withoutMentions }),
      venue: message.venue,
      alerts: message.alerts,
    },
  }),

  // Slack splits a text of over 4,000 characters. Mattermost takes the same format.
  "slack": (message) => {
    const escapeLine = (line: string): string =>
      withoutMarkup(line).replaceAll("&", "&amp;").replaceAll(">", "&gt;");
    return { body: { text: chatText(message, { escapeLine, fits: atMost(4000) }) } };
  },

  // Google Chat answers 400 to any field that it does not know.
  "google-chat": (message) => ({
    body: { text: chatText(message, { escapeLine: withoutMarkup, fits: atMost(4096) }) },
  }),

  "discord": (message) => {
    const escapeLine = (line: string): string =>
      withoutMentions(line).replace(/[\\*_~`|[\]]|^[#>-]/g, "\\$&");
    const content = chatText(message, { escapeLine, fits: atMost(2000) });
    return { body: { content, allowed_mentions: { parse: [] } } };
  },

  // A workflow answers 202 to any body, and drops all but an Adaptive Card of up to 28 kB.
  "teams": (message) => {
    const lines = chatText(message, { escapeLine: withoutMarkup, fits: atMost(4000) }).split("\n");
    const content = {
      $schema: "http://adaptivecards.io/schemas/adaptive-card.json",
      type: "AdaptiveCard",
      version: "1.2",
      body: lines.map((text) => ({
        type: "TextBlock",
        text: text.replaceAll("{{", "{ {"),
        wrap: true,
      })),
    };
    const contentType = "application/vnd.microsoft.card.adaptive";
    return { body: { type: "message", attachments: [{ contentType, contentUrl: null, content }] } };
  },

  // A longer body would become an attachment. No name goes into a header.
  "ntfy": (message) => {
    const isTrouble = message.alerts.some(({ state, kind }) =>
      state === "begin" && kind !== "test"
    );
    return {
      body: chatText(message, { escapeLine: (line) => line, fits: atMostBytes(4095) }),
      headers: { title: "pjconsole", priority: isTrouble ? "high" : "default" },
    };
  },
};

/** The services that refuse or drop our own JSON, by their addresses. */
const KNOWN_SERVICES: [RegExp, ChannelConfig["kind"]][] = [
  [/^(\w+\.)?discord(app)?\.com\/api\/(v\d+\/)?webhooks\/[^/]+\/[^/]+\/?$/, "discord"],
  [/^chat\.googleapis\.com\//, "google-chat"],
  [/^[^/]+\.(logic\.azure\.com|api\.powerplatform\.com)\//, "teams"],
];

/** The kind of channel that `alerts.webhook` is. */
export function kindAt(address: string): ChannelConfig["kind"] {
  const { hostname, pathname } = new URL(address);
  return KNOWN_SERVICES.find(([pattern]) => pattern.test(hostname + pathname))?.[1] ?? "webhook";
}

/**
 * Where a channel's messages go. At an address with no version, Discord answers as its oldest API,
 * whose `Retry-After` is in milliseconds. Without `wait`, it says yes to a message that it then drops.
 */
export function addressOf({ kind, url }: Pick<ChannelConfig, "kind" | "url">): string {
  const address = new URL(url);
  if (kind !== "discord" && !/(^|\.)discord(app)?\.com$/.test(address.hostname)) return url;
  address.pathname = address.pathname.replace(/^\/api\/(v\d\/)?webhooks\//, "/api/v10/webhooks/");
  address.searchParams.set("wait", "true");
  return address.href;
}
