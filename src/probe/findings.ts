import type { ProbeFinding, ProbeResult } from "../fleet/probing.ts";
import { ANSWER_FINDINGS } from "./answer_findings.ts";
import { CHANGE_FINDINGS } from "./change_findings.ts";
import type { Evidence, FindingRow } from "./finding_row.ts";
import { surveyed } from "./record.ts";
import { WIRE_FINDINGS } from "./wire_findings.ts";

/** All that a probe can find in a projector that answers, by name. */
export const FINDINGS: Record<string, FindingRow> = {
  ...WIRE_FINDINGS,
  ...ANSWER_FINDINGS,
  ...CHANGE_FINDINGS,
};

/** Keys that are worth setting, though nothing is wrong without them. */
function usefulSettings(evidence: Evidence): ProbeResult["settings"] {
  const { config, passwordTries } = evidence;
  const serial = surveyed(evidence, "%2SNUM ?");
  const needsSha256 = config.auth === "auto" && passwordTries.at(-1)?.method === "sha256";
  return {
    ...serial && config.serial === undefined && { serial },
    ...needsSha256 && { auth: "sha256" },
  };
}

/** The findings, those that need a change first, and the keys that they call for. */
export function judge(evidence: Evidence): Pick<ProbeResult, "findings" | "settings"> {
  const findings: ProbeFinding[] = [];
  const settings = usefulSettings(evidence);
  for (const [name, row] of Object.entries(FINDINGS)) {
    const detail = row.seen(evidence);
    if (!detail) continue;
    const cure = row.cure?.(evidence) || undefined;
    const advice = cure?.advice ?? `Handled. ${row.note ?? ""}`.trim();
    findings.push({ name, detail, advice, section: row.section, handled: !cure });
    Object.assign(settings, cure?.settings);
  }
  return { findings: findings.sort((a, b) => Number(a.handled) - Number(b.handled)), settings };
}
