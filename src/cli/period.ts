import { doubtAboutSpan } from "../text/time/spans.ts";
import { parseWhen } from "../text/time/when.ts";
import { warn } from "./output.ts";

/** The instants of `--since` and `--until`. Where one may be misread, a warning says how it is read. */
export function readPeriod(
  { since, until }: { since?: string; until?: string },
  now: number,
): { since: number | undefined; until: number | undefined } {
  warn([since, until].flatMap((typed) => doubtAboutSpan(typed ?? "") ?? []));
  return {
    since: parseWhen("--since", since, now),
    until: parseWhen("--until", until, now, "end"),
  };
}
