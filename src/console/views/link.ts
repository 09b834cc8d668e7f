import type { LinkSummary } from "../../fleet/services.ts";
import type { LinkQuality } from "../../projector/link_counter.ts";
import { counted, lossShare, shortDelay } from "../../text/phrases.ts";

const CAUSE_WORDS: Record<keyof LinkQuality["failures"], string> = {
  refused: "refused",
  timeout: "timed out",
  hangUp: "hung up",
  silence: "unanswered",
  garbled: "garbled",
  password: "password refused",
};

/** The last hour of a link, in the form that history gives for longer times. */
export function summaryOf({ polls, failedPolls, medianMs, slowestMs }: LinkQuality): LinkSummary {
  return { polls, failedPolls, replyMs: medianMs, slowestMs };
}

/** The last hour of a link, in a few lines. */
export function linkLines(quality: LinkQuality): string[] {
  const { polls, failedPolls, drops, failures } = quality;
  const causes = Object.entries(CAUSE_WORDS).flatMap(([cause, words]) => {
    const count = failures[cause as keyof typeof failures];
    return count > 0 ? `${count} ${words}` : [];
  });
  const times = (what: string, median: number | null, slowest: number | null): string =>
    median === null ? "" : `${what} ${shortDelay(median)}, slowest ${shortDelay(slowest!)}`;
  const outages = drops > 0 ? `; ${counted(drops, "drop")}` : "";
  return [
    `${counted(polls, "poll")}, ${failedPolls} failed (${lossShare(quality)})${outages}`,
    causes.join(", "),
    [
      times("reply", quality.medianMs, quality.slowestMs),
      times("connect", quality.connectMedianMs, quality.connectSlowestMs),
    ].filter(Boolean).join("; "),
  ];
}
