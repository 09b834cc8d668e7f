import { flash } from "../model/feedback.ts";
import { layoutOf } from "../model/layout.ts";
import { stepOf } from "../model/list_steps.ts";
import { advanceLog, hidesPolls, type LogPane, newestLines, scrollLog } from "../model/log_pane.ts";
import type { Model, Update } from "../model/model.ts";
import { current } from "../model/rows.ts";

// What the keys of the traffic pane do. `bindings.ts` says which key does which.

function withLog(model: Model, changes: Partial<LogPane>): Update {
  return { model: { ...model, log: advanceLog({ ...model.log, ...changes }, model.ticks, true) } };
}

export function nextLogSize(model: Model): Update {
  const size = ({ normal: "large", large: "hidden", hidden: "normal" } as const)[model.log.size];
  const focused = model.log.focused && size !== "hidden";
  return withLog(flash(model, `Traffic pane: ${size}`), { size, focused });
}

export function toggleLogFocus(model: Model): Update {
  const { focused, size } = model.log;
  return withLog(model, { focused: !focused, size: size === "hidden" ? "normal" : size });
}

export function moveInLog(model: Model, key: string): Update {
  const height = layoutOf(model).panel - 1;
  const step = stepOf(key, height)!;
  const isToEnd = step === Infinity;
  if (isToEnd) return withLog(model, { back: 0, paused: false });
  return { model: { ...model, log: scrollLog(model.log, -step, height) } };
}

export function toggleLogPause(model: Model): Update {
  return withLog(model, { paused: !model.log.paused, back: 0 });
}

export function toggleLogNarrowing(model: Model): Update {
  const projector = current(model)?.name ?? null;
  return withLog(model, { only: model.log.only ? null : projector, back: 0 });
}

export function toggleLogPolls(model: Model): Update {
  const isHidden = model.log.polls !== "auto" && hidesPolls(model.log);
  return withLog(model, { polls: isHidden ? "shown" : "hidden", back: 0 });
}

/** Saves every line that is kept, polls too unless they were hidden on purpose. */
export function saveTraffic(model: Model): Update {
  const { log } = model;
  const polls = log.polls === "auto" ? "shown" : log.polls;
  const entries = newestLines({ ...log, polls, painted: log.live }, Infinity);
  if (entries.length === 0) return { model: flash(model, "There is no traffic to save") };
  return { model, effects: [{ kind: "save-traffic", entries }] };
}
