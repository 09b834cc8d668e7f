import type { TrafficEntry } from "../../fleet/mod.ts";

/** Lines are kept in separate lanes, so that a torrent of polls pushes out only other polls. */
interface Lanes {
  readonly polls: readonly TrafficEntry[];
  /** The polls of the projector that the pane is narrowed to. */
  readonly followed: readonly TrafficEntry[];
  readonly commands: readonly TrafficEntry[];
}

/** The traffic pane. */
export interface LogPane {
  readonly size: "normal" | "large" | "hidden";
  readonly focused: boolean;
  readonly paused: boolean;
  /** How many lines it is scrolled back. */
  readonly back: number;
  readonly only: string | null;
  /** `auto` hides polls while a command is on the wire, and for a little while after. */
  readonly polls: "auto" | "hidden" | "shown";
  readonly commandAt: number;
  /** How many lines it has had. It numbers them, since a clock or a hub's numbers may go back. */
  readonly count: number;
  readonly live: Lanes;
  /** The lanes as of the last repaint. */
  readonly painted: Lanes;
  readonly paintedAt: number;
  /** Lines for this pane since the last repaint, and those that the last repaint brought. */
  readonly waiting: number;
  readonly brought: number;
}

const KEPT = { polls: 3000, followed: 1000, commands: 5000 };
const SPOTLIGHT_MS = 15_000;
const REPAINT_MS = 950;
const NO_LINES: Lanes = { polls: [], followed: [], commands: [] };

/** The pane before any traffic. */
export const EMPTY_LOG: LogPane = {
  size: "normal",
  focused: false,
  paused: false,
  back: 0,
  only: null,
  polls: "auto",
  commandAt: -Infinity,
  count: 0,
  live: NO_LINES,
  painted: NO_LINES,
  paintedAt: -Infinity,
  waiting: 0,
  brought: 0,
};

/** Whether polls are left out of the pane as it was last painted. */
export function hidesPolls(log: LogPane): boolean {
  return log.polls === "hidden" ||
    (log.polls === "auto" && log.paintedAt < log.commandAt + SPOTLIGHT_MS);
}

function shows(log: LogPane): (entry: TrafficEntry) => boolean {
  const hidden = hidesPolls(log);
  return ({ poll, projector }) => {
    if (poll && hidden) return false;
    return log.only === null || log.only === projector;
  };
}

/** Repaints the pane, unless it is paused or was repainted too lately to be read. */
export function advanceLog(log: LogPane, now: number, isUrgent = false): LogPane {
  const isTooSoon = !isUrgent && now - log.paintedAt < REPAINT_MS;
  if (log.paused || isTooSoon) return log;
  return { ...log, painted: log.live, paintedAt: now, waiting: 0, brought: log.waiting };
}

/** The pane with new traffic. An operator's command shows at once. */
export function addTraffic(log: LogPane, entries: readonly TrafficEntry[], now: number): LogPane {
  const numbered = entries.map((entry, index) => ({ ...entry, seq: log.count + index }));
  const fresh = Object.groupBy(numbered, ({ poll, projector }): keyof Lanes => {
    if (!poll) return "commands";
    return projector === log.only ? "followed" : "polls";
  });
  const grown = (lane: keyof Lanes): readonly TrafficEntry[] =>
    fresh[lane] ? log.live[lane].concat(fresh[lane]).slice(-KEPT[lane]) : log.live[lane];
  const hasCommand = fresh.commands?.some(({ kind }) => kind === "sent" || kind === "received") ??
    false;
  return advanceLog(
    {
      ...log,
      live: { polls: grown("polls"), followed: grown("followed"), commands: grown("commands") },
      count: log.count + entries.length,
      commandAt: hasCommand && !log.paused ? now : log.commandAt,
      waiting: log.waiting + entries.filter(shows(log)).length,
    },
    now,
    hasCommand,
  );
}

/** The newest `count` lines of the pane, oldest first. */
export function newestLines(log: LogPane, count: number): TrafficEntry[] {
  if (count <= 0) return [];
  const isShown = shows(log);
  const { polls, followed, commands } = log.painted;
  return [polls, followed, commands]
    .flatMap((lane) => lane.filter(isShown).slice(-count))
    .sort((a, b) => a.seq - b.seq)
    .slice(-count);
}

/** The pane scrolled back by `lines`. It pauses, so that the lines stay still. */
export function scrollLog(log: LogPane, lines: number, height: number): LogPane {
  const most = Math.max(0, newestLines(log, Infinity).length - height);
  const back = Math.max(0, Math.min(most, log.back + lines));
  return { ...log, back, paused: log.paused || lines > 0 };
}
