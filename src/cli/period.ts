import { doubtAboutSpan } from "../text/time/spans.ts";
import { parsePeriod } from "../text/time/when.ts";
import { warn } from "./output.ts";

/** The instants of `--since` and `--until`. Where one may be misread, a warning says how it is read. */
export function readPeriod(
  { since, until }: { since?: string; until?: string },
  now: number,
): { since: number | undefined; until: number | undefined } {
  warn([since, until].flatMap((typed) => doubtAboutSpan(typed ?? "") ?? []));
  const period = parsePeriod({ since, until }, now, "--");
  if ((period.since ?? -Infinity) > (period.until ?? Infinity)) {
    warn([`--until "${until}" is before --since "${since}", so the period is empty`]);
  }
  return period;
}
