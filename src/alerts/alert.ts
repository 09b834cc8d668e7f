import * as v from "valibot";
import { someOf } from "../text/phrases.ts";
import { printable } from "../text/printable.ts";

/** The schema of an alert, as it is kept on disk and as our own JSON sends it. */
export const ALERT = v.object({
  kind: v.picklist(["fault", "offline", "password", "scene", "hours", "lamp", "hub", "test"]),
  state: v.picklist(["begin", "clear"]),
  /** A projector's name, a scene's, or "hub". */
  subject: v.string(),
  detail: v.string(),
  at: v.string(),
});

/** A trouble that began or cleared. */
export type Alert = v.InferOutput<typeof ALERT>;

const MOST_LINES = 12;
const LONGEST_NAME = 80;
const LONGEST_NEWS = 400;

function cut(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

function headline({ kind, state, detail }: Alert): string {
  const begins = state === "begin";
  if (kind === "offline") return begins ? "offline" : "back online";
  if (kind === "password") return begins ? "password refused" : "password accepted again";
  if (kind === "scene") {
    return begins ? `scheduled scene failed (${detail})` : "scheduled scene works again";
  }
  if (kind === "hub" && !begins) return `this is over: ${detail}`;
  return begins ? detail : `${detail} cleared`;
}

/** How a service wants its text. */
export interface TextRules {
  /** Makes a line mean nothing but what it says. */
  defuse(line: string): string;
  fits?(text: string): boolean;
}

/** A batch as a message: one line for each kind of news, with whom it concerns. */
export function alertText(
  alerts: readonly Alert[],
  { defuse, fits = () => true }: TextRules,
): string {
  const lines = [...Map.groupBy(alerts, headline)].map(([news, same]) => {
    const names = [...new Set(same.map(({ subject }) => cut(subject, LONGEST_NAME)))];
    return defuse(printable(`${someOf(names, 10)}: ${cut(news, LONGEST_NEWS)}`));
  });
  for (
    let count = Math.min(lines.length, MOST_LINES), room = 2000;;
    count > 1 ? count-- : room >>= 1
  ) {
    const rest = count < lines.length ? [`and ${lines.length - count} more`] : [];
    const text = `pjconsole: ${
      [...lines.slice(0, count).map((line) => cut(line, room)), ...rest].join("\n")
    }`;
    if (fits(text)) return text;
  }
}

/** Chat services read `<...>` and `@name` as mentions and links. */
export function withoutMentions(line: string): string {
  return line.replaceAll("<", "‹").replaceAll("@", "@\u200b");
}

const LOOK_ALIKES: Record<string, string> = { "*": "∗", "_": "＿", "~": "∼", "`": "ˋ" };

/** For services that have no way to escape: marks that could pair up give way to look-alikes. */
export function withoutMarkup(line: string): string {
  return withoutMentions(line).replaceAll("](", "] (").replace(/[*_~`]/g, (mark) => {
    return line.indexOf(mark) === line.lastIndexOf(mark) ? mark : LOOK_ALIKES[mark]!;
  });
}
