import { findIn, TRAFFIC_SIGNS, type TrafficEntry } from "../../fleet/mod.ts";
import { BOLD, fit, type Line, PLAIN, RED, REVERSE, widthOf, YELLOW } from "../../terminal/mod.ts";
import { counted, preciseTime } from "../../text/phrases.ts";
import { hidesPolls, newestLines } from "../model/log_pane.ts";
import type { Model } from "../model/model.ts";
import { fitLines, rule } from "./parts.ts";
import { nameOf } from "./words.ts";

const TEXT_WIDTH = 22;

function entryLine(entry: TrafficEntry, name: string, nameWidth: number): Line {
  const { at, kind, text, ms, remark, poll } = entry;
  const gap = " ".repeat(Math.max(0, TEXT_WIDTH - widthOf(text)));
  const isRoutine = poll || kind === "note";
  const textStyle = isRoutine ? PLAIN : BOLD;
  const delay = ms === undefined ? "       " : `${String(ms).padStart(4)} ms`;
  return [
    `   ${preciseTime(at)}  ${fit(name, nameWidth)} ${TRAFFIC_SIGNS[kind]} `,
    [text, kind === "failure" ? RED : textStyle],
    ms === undefined && !remark ? "" : `${gap} ${delay}  `,
    [remark ?? "", poll ? PLAIN : YELLOW],
  ];
}

/** The traffic pane, `height` lines with its rule. */
export function logView(model: Model, height: number): Line[] {
  if (height === 0) return [];
  const { log, size } = model;
  const lines = newestLines(log, height - 1 + log.back).slice(0, height - 1);
  const missed = log.brought - lines.length;
  const remarks = [
    hidesPolls(log) && (log.polls === "auto" ? "polls hidden for a moment" : "polls hidden"),
    log.paused && `paused, ${counted(log.waiting + log.back, "newer line")}`,
    !log.paused && missed > 0 && `${counted(missed, "more line")} went by`,
  ].filter(Boolean).join(", ");
  const nameIn = ({ projector }: TrafficEntry): string => {
    const state = findIn(model.roster, projector);
    return state ? nameOf(state, model) : projector;
  };
  const nameWidth = Math.min(
    size.width < 100 ? 12 : 24,
    Math.max(12, ...lines.map((entry) => widthOf(nameIn(entry)))),
  );
  return [
    rule(size.width, `Traffic: ${log.only ?? "all"}`, remarks, log.focused ? BOLD | REVERSE : BOLD),
    ...fitLines(height - 1, lines.map((entry) => entryLine(entry, nameIn(entry), nameWidth))),
  ];
}
