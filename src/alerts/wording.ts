import { counted, pastTime, someOf } from "../text/phrases.ts";
import { printable } from "../text/printable.ts";
import type { Alert, Message, News } from "./alert.ts";
import { isAboutProjector } from "./audience.ts";
import { HOURS_PHRASES } from "./findings.ts";

// Messages in words: the venue, what is wrong, since when, and what to do.

const MOST_LINES = 12;
const MOST_IN_MAIL = 1000;
const LONGEST_NAME = 80;
const LONGEST_NEWS = 400;

function cut(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

function sentence(text: string): string {
  return /[.!?…]$/.test(text) ? text : `${text}.`;
}

function firstSentence(text: string): string {
  return text.split(/(?<=[a-z])\. (?=[A-Z])/)[0]!;
}

/** Turns "should be on" into "is now on". A stored alert has only its words to go by. */
function mendedHours(detail: string): string {
  const phrase = Object.values(HOURS_PHRASES).find(({ wrong }) => detail.startsWith(wrong));
  return phrase ? phrase.mended + detail.slice(phrase.wrong.length) : detail;
}

function beginHeadline({ kind, detail }: Alert): string {
  if (kind === "offline") return "offline";
  if (kind === "password") return "password refused";
  if (kind === "scene") return `scheduled scene failed (${detail})`;
  return detail;
}

function clearHeadline({ kind, detail }: Alert): string {
  if (kind === "offline") return "back online";
  if (kind === "password") return "password accepted again";
  if (kind === "unit") return "no longer in doubt which projector it is";
  if (kind === "link") return "its link is steady again";
  if (kind === "signal") return "has a signal again";
  if (kind === "scene") return "scheduled scene works again";
  // The later sentences tell what to do, which is needless once it is over.
  if (kind === "hub") return `this is over: ${firstSentence(detail)}`;
  if (kind === "hours") return mendedHours(detail);
  return `${detail} cleared`;
}

/** What has happened, in a few words. */
export function headline(alert: Alert): string {
  const { state, detail, ending } = alert;
  if (ending === "no longer watched") return ending;
  if (ending) return `${ending}: ${detail}`;
  return state === "begin" ? beginHeadline(alert) : clearHeadline(alert);
}

/** The whole news of some alerts that are alike, with the earliest time at which one began. */
function describeNews(alike: readonly News[], { now, timezone }: Message, cause?: string): string {
  const first = alike[0]!;
  const { state, kind, why, advice } = first;
  const what = cut(headline(first), LONGEST_NEWS);
  if (state === "clear" || kind === "test") return what;
  const beganAt = Math.min(...alike.map(({ since, at }) => Date.parse(since ?? at)));
  const reason = why ?? cause;
  return [
    sentence(what),
    `Since ${pastTime(beganAt, now, timezone)}.`,
    reason && `Why: ${sentence(cut(reason, LONGEST_NEWS))}`,
    advice && namesIn(alike).length > 1 ? `For each: ${advice}` : advice,
  ].filter(Boolean).join(" ");
}

function title({ venue }: Message): string {
  return `pjconsole: ${cut(venue, LONGEST_NAME)}`;
}

function namesIn(alerts: readonly News[]): string[] {
  return [...new Set(alerts.map(({ subject }) => cut(subject, LONGEST_NAME)))];
}

/** How a service wants its text. */
export interface TextRules {
  /** Escapes a line, so that the service finds no markup or mention in it. */
  escapeLine(line: string): string;
  fits?(text: string): boolean;
}

/** A message for a chat: one line for each kind of news, with whom it concerns. */
export function chatText(message: Message, { escapeLine, fits = () => true }: TextRules): string {
  const kinds = Map.groupBy(message.alerts, (alert) => `${headline(alert)}\n${alert.why}`);
  const lines = [...kinds.values()].map((alike) =>
    printable(`${someOf(namesIn(alike), 10)}: ${describeNews(alike, message)}`)
  );
  const textOf = (count: number, longest: number): string => {
    const shown = lines.slice(0, count).map((line) => cut(line, longest));
    if (count < lines.length) shown.push(`and ${lines.length - count} more`);
    const head = printable(title(message));
    // A phone shows only the first line until it is unlocked.
    const all = lines.length === 1 ? [`${head}: ${shown[0]}`] : [head, ...shown];
    return all.map(escapeLine).join("\n");
  };
  let count = Math.min(lines.length, MOST_LINES);
  let longest = 2000;
  while (!fits(textOf(count, longest))) {
    if (count > 1) count--;
    else longest = Math.ceil(longest / 2);
  }
  return textOf(count, longest);
}

/** A mail's subject: the venue, and the first kind of news. Trouble goes before good news. */
export function mailSubject(message: Message): string {
  const sorted = message.alerts.toSorted((a, b) => a.state.localeCompare(b.state));
  const [first = [], ...others] = Map.groupBy(sorted, headline).values();
  const names = namesIn(first);
  const who = names.length > 3 ? counted(names.length, "projector") : names.join(", ");
  const news = cut(printable(`${title(message)}: ${who}: ${headline(first[0]!)}`), 160);
  return others.length > 0 ? `${news}, and more` : news;
}

function headingOf(alert: News): string {
  if (isAboutProjector(alert)) return alert.group ? `Group ${alert.group}` : "Projectors";
  return alert.kind === "scene" ? "Scenes" : "The hub";
}

/** A mail's body: the venue, and then each projector under its group, with cause and cure. */
export function mailBody(message: Message): string {
  const lines = [message.venue];
  for (const [heading, alerts] of Map.groupBy(message.alerts.slice(0, MOST_IN_MAIL), headingOf)) {
    lines.push("", heading);
    for (const alert of alerts) {
      // Of these two kinds, the headline leaves the detail out.
      const cause = alert.kind === "offline" || alert.kind === "password"
        ? alert.detail
        : undefined;
      lines.push(`- ${alert.subject}: ${describeNews([alert], message, cause)}`);
    }
  }
  const rest = message.alerts.length - MOST_IN_MAIL;
  if (rest > 0) lines.push("", `And ${rest} more. "pjconsole status" lists every projector.`);
  return lines.map((line) => `${printable(line)}\n`).join("");
}
