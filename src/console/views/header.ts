import {
  BOLD,
  CYAN,
  GREEN,
  type Line,
  lineWidth,
  PLAIN,
  RED,
  REVERSE,
  type Span,
  type Style,
  YELLOW,
} from "../../terminal/mod.ts";
import { counted } from "../../text/phrases.ts";
import type { Model } from "../model/model.ts";
import { countWith, type FLAGS } from "../model/row_flags.ts";
import { describeHours } from "./hours.ts";

/** A part of the header. Those with the highest `rank` are the first to go in a narrow window. */
interface Item {
  span: Span;
  rank: number;
}

const TOTALS: [flag: keyof typeof FLAGS, style: Style, rank: number][] = [
  ["on", GREEN, 2],
  ["warming", YELLOW, 3],
  ["cooling", CYAN, 3],
  ["standby", PLAIN, 3],
  ["unknown", PLAIN, 3],
  ["offline", RED | BOLD, 1],
  ["disabled", PLAIN, 6],
  ["fault", RED | BOLD, 1],
];

function totals({ flags }: Model): Item[] {
  const counts = TOTALS.flatMap(([flag, style, rank]): Item[] => {
    const count = countWith(flags, flag);
    const text = flag === "fault" ? counted(count, flag) : `${count} ${flag}`;
    return count > 0 ? [{ span: [text, style], rank }] : [];
  });
  return [{ span: counted(flags.length, "projector"), rank: 4 }, ...counts];
}

function connection(info: Model["info"]): Span {
  if (!info.connected) return [" HUB LOST ", RED | BOLD | REVERSE];
  return info.mode === "hub" ? `hub, ${counted(info.operators, "operator")}` : info.mode;
}

function mode({ info, kiosk }: Model): Item[] {
  return [
    { span: connection(info), rank: info.mode === "hub" ? 0 : 5 },
    ...info.readOnly ? [{ span: ["read-only", YELLOW | BOLD], rank: 0 } as const] : [],
    ...kiosk ? [{ span: "kiosk", rank: 6 }] : [],
  ];
}

/** The top line: what this is, and the totals. */
export function headerView(model: Model): Line {
  const items: Item[] = [
    { span: ["pjconsole", BOLD], rank: 7 },
    { span: model.info.title, rank: 8 },
    ...mode(model),
    ...totals(model),
    ...(model.info.hours ?? []).map((entry, index) => (
      { span: describeHours(entry, model), rank: index === 0 ? 2.5 : 6 }
    )),
  ];
  for (let rank = 8;; rank -= 0.5) {
    const kept = items.filter((item) => item.rank <= rank && item.span !== "");
    const line = kept.flatMap(({ span }, index) => [index === 0 ? " " : "  ", span]);
    if (rank === 0 || lineWidth(line) <= model.size.width) return line;
  }
}
