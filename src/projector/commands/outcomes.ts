import { isOk } from "../../pjlink/mod.ts";
import type { Outcome } from "./command.ts";
import * as say from "./details.ts";
import type { Evidence } from "./evidence.ts";
import * as found from "./conditions.ts";

/** One row of the table: what it gives, when, and with which detail. `again` sends it once more. */
export type Rule = [
  gives: Outcome | "again",
  when: (evidence: Evidence) => boolean,
  says?: string | ((evidence: Evidence) => string | null),
];

const NO_CLASS_2 = "this projector does not answer Class 2 commands";

/** Every way in which a command ends, or is sent again, by name. The first row that applies decides. */
// deno-fmt-ignore
export const OUTCOMES = {
  // Nothing of its own has reached the projector.
  "withdrawn-unsent":    ["cancelled", found.isWithdrawnUnsent, say.withdrawal],
  "disabled":            ["failed",    (e) => e.known.reach.link === "disabled", "it is disabled in the inventory"],

  // It cannot be read back, so the reply is all the evidence, and it is never sent twice.
  "blind-lost":          ["unknown",   (e) => found.isBlind(e) && e.stage === "lost", say.lostOnce],
  "blind-unclear":       ["unknown",   (e) => found.isBlind(e) && e.reply?.bare === "unclear", say.ownWords],
  "raw-answered":        ["confirmed", (e) => e.action.kind === "raw" && e.stage === "accepted", say.rawReply],
  "raw-refused":         ["failed",    (e) => e.action.kind === "raw" && e.stage === "refused", say.rawReply],
  "blind-refused":       ["failed",    (e) => found.isBlind(e) && e.stage === "refused", say.refusal],
  "blind-accepted":      ["confirmed", (e) => found.isBlind(e) && isOk(e.reply!)],
  "blind-not-ok":        ["unknown",   found.isBlind, "the reply was not OK"],

  // It has been read back: as wanted, as near as this model gets, or with harm done.
  "picture-shown":       ["failed",    found.hasShownPicture, "the sound did as told, but the picture came back with it"],
  "read-back":           ["confirmed", (e) => found.isAsWanted(e) && found.isDelivered(e)],
  "already-so":          ["confirmed", found.isAsWanted, "it was so already"],
  "picture-only":        ["confirmed", found.hasMutedPictureOnly, "picture only"],
  "eco-standby":         ["confirmed", (e) => found.isSwitchingOff(e) && found.hasGoneQuiet(e), "last seen cooling; eco standby?"],
  "still-cooling":       ["confirmed", (e) => found.isSwitchingOff(e) && e.isOverdue, "still cooling"],
  "fell-back":           ["failed",    found.hasFallen, say.fall],

  // It is over before its effect was seen.
  "withdrawn-sent":      ["unknown",   found.isWithdrawn, say.withdrawnLate],
  "link-lost-sent":      ["unknown",   (e) => e.isDown && found.isDelivered(e), say.linkProblem],
  "unreachable":         ["failed",    (e) => e.isDown, say.linkProblem],
  "overdue-sent":        ["unknown",   (e) => e.isOverdue && found.isDelivered(e), say.stillWaiting],
  "overdue":             ["expired",   (e) => e.isOverdue, say.stillWaiting],
  "too-late":            ["expired",   (e) => found.isTooLate(e) && !found.isDelivered(e), say.tooLate],
  "too-late-sent":       ["unknown",   (e) => found.isTooLate(e) && e.stage === "unsent", "it was sent with no effect seen, and is too late to send again"],
  "went-dark":           ["unknown",   (e) => e.isDark && found.isDelivered(e), "projector went to standby"],

  // This projector cannot take it, must not, or not now.
  "cooling":             ["failed",    (e) => e.isDark && e.power === "cooling", "projector is cooling down"],
  "in-standby":          ["failed",    (e) => e.isDark, "projector is in standby; power it on first"],
  "harmful-repeat":      ["confirmed", (e) => e.fit?.kind === "needless", "it was so already"],
  "cannot-freeze":       ["confirmed", (e) => e.fit?.kind === "unable" && found.mayGoWithout(e), say.obstacle],
  "impossible":          ["failed",    (e) => say.obstacle(e) !== null && e.progress.isRechecked, say.obstacle],

  // It was refused, and a fresh reading shows that it is not so already.
  "refused-for-now":     ["again",     (e) => found.isRefusedAndRead(e) && found.mayPass(e) && found.isRetryDue(e)],
  "refused-freeze":      ["confirmed", (e) => found.isRefusedForGood(e) && found.mayGoWithout(e) && e.reply!.error === "ERR1", say.refusal],
  "refused":             ["failed",    found.isRefusedForGood, say.refusal],

  // It was accepted, and its effect has not been seen.
  "fails-to-light":      ["failed",    found.failsToLight, say.failure],
  "ignored-in-change":   ["again",     found.isDueAfterIgnored],
  "unreadable":          ["confirmed", found.staysUnreadable, "accepted; cannot be read back"],
  "ignored":             ["failed",    found.wasIgnored, say.ignored],

  // It may have arrived, and its effect has not been seen.
  "lost-for-now":        ["again",     found.isDueAfterLost],
  "deaf-to-freeze":      ["confirmed", (e) => found.isDeafToClass2(e) && found.mayGoWithout(e), NO_CLASS_2],
  "deaf-to-class-2":     ["unknown",   found.isDeafToClass2, NO_CLASS_2],
  "lost":                ["unknown",   found.staysLost, say.lost],
} as const satisfies Record<string, Rule>;

/** The name of a row of the table. */
export type RuleName = keyof typeof OUTCOMES;

const ROWS: readonly [string, Rule][] = Object.entries(OUTCOMES);

/** What the table makes of the evidence; undefined if no row applies yet. */
export function decide(
  evidence: Evidence,
): { rule: RuleName; gives: Rule[0]; detail: string | null } | undefined {
  const row = ROWS.find(([, [, when]]) => when(evidence));
  if (!row) return undefined;
  const [rule, [gives, , says = null]] = row;
  return {
    rule: rule as RuleName,
    gives,
    detail: typeof says === "function" ? says(evidence) : says,
  };
}
