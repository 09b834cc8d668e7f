import { findIn } from "../../fleet/mod.ts";
import { defaultName, type NewProjector } from "../../inventory/mod.ts";
import { PJLINK_PORT } from "../../pjlink/mod.ts";
import { parseAddress } from "../../platform/address.ts";
import { causeOf } from "../../platform/errors.ts";
import { BOLD, type Line, PLAIN, RED, wrap, YELLOW } from "../../terminal/mod.ts";
import { flash, show } from "../model/feedback.ts";
import {
  type Draft,
  FORM_FIELDS,
  type FormDialog,
  type Message,
  type Model,
  type Update,
} from "../model/model.ts";
import { current } from "../model/rows.ts";
import { editField, fieldOf, type TextField, valueOf } from "../model/text_field.ts";
import { fieldSpans, rule } from "../views/parts.ts";
import type { DialogBehaviour } from "./dialog.ts";

const LABELS = {
  name: "Name",
  host: "Host[:port]",
  password: "Password",
  groups: "Groups",
  notes: "Notes",
};

/** Opens the form: empty for `a`, filled with the cursor's projector for `e`. */
export function openForm(model: Model, key: string): Update {
  const state = key === "e" ? current(model) : undefined;
  const fields = {
    name: fieldOf(state?.name),
    host: fieldOf(state && defaultName(state)),
    password: fieldOf(),
    groups: fieldOf(state?.groups.join(", ")),
    notes: fieldOf(state?.notes),
  };
  const editing = state?.name ?? null;
  return show(model, { kind: "form", editing, fields, focus: 0, stage: "typing", problem: null });
}

/** What the form asks for. Of an edit, only what was changed, so that defaults stay defaults. */
function draftOf(model: Model, { editing, fields }: FormDialog): Draft {
  const address = parseAddress(valueOf(fields.host), PJLINK_PORT);
  const groups = valueOf(fields.groups).split(",").map((group) => group.trim()).filter(Boolean);
  const projector: NewProjector = {
    name: valueOf(fields.name).trim() || defaultName(address),
    ...address,
    password: valueOf(fields.password) || undefined,
    groups,
    notes: valueOf(fields.notes).trim() || undefined,
  };
  if (editing === null) return { editing, projector };
  const old: Record<string, unknown> = { ...findIn(model.roster, editing) };
  const changes: Partial<NewProjector> = Object.fromEntries(
    Object.entries(projector).filter(([key, value]) => {
      return String(value ?? "") !== String(old[key] ?? "");
    }),
  );
  // The port may have been written as part of the host, so the two change together.
  const hasMoved = "host" in changes || "port" in changes;
  return { editing, changes: hasMoved ? { ...changes, ...address } : changes };
}

function tryOut(model: Model, dialog: FormDialog): Update {
  try {
    const draft = draftOf(model, dialog);
    return {
      ...show(model, { ...dialog, stage: "trying", problem: null }),
      effects: [{ kind: "try", draft }],
    };
  } catch (error) {
    return show(model, { ...dialog, focus: FORM_FIELDS.indexOf("host"), problem: causeOf(error) });
  }
}

function save(model: Model, dialog: FormDialog): Update {
  const draft = draftOf(model, dialog);
  return { model: flash({ ...model, dialog: null }, "Saving"), effects: [{ kind: "save", draft }] };
}

/** Goes on from the trial of the connection. */
export function afterTrial(
  model: Model,
  { verdict, problem }: Message & { kind: "tried" },
): Update {
  const { dialog } = model;
  if (dialog?.kind !== "form" || dialog.stage !== "trying") return { model };
  if (verdict === "answers") return save(model, dialog);
  return show(model, {
    ...dialog,
    stage: verdict === "invalid" ? "typing" : "unreachable",
    problem,
  });
}

function masked({ before, after }: TextField): TextField {
  return { before: before.replace(/./gsu, "*"), after: after.replace(/./gsu, "*") };
}

function statusLines({ stage, problem }: FormDialog, width: number): Line[] {
  if (stage === "trying") return [["   Trying the connection"]];
  const lines = wrap(problem ?? "", width - 4).slice(0, 2)
    .map((text): Line => ["   ", [text, RED]]);
  return stage === "typing"
    ? lines
    : [...lines, ["   ", ["Save it anyway? Press y.", YELLOW | BOLD]]];
}

/** Adds or edits a projector. The connection is tried before it is saved. */
export const formDialog: DialogBehaviour<FormDialog> = {
  takesText: true,
  place: "panel",
  update(model, dialog, key, input) {
    if (dialog.stage === "trying") return { model };
    if (dialog.stage === "unreachable") {
      return key === "y" ? save(model, dialog) : show(model, { ...dialog, stage: "typing" });
    }
    const count = FORM_FIELDS.length;
    const name = FORM_FIELDS[dialog.focus]!;
    const isHostDue = name === "name" && valueOf(dialog.fields.host) === "";
    if (key === "enter" && !isHostDue) return tryOut(model, dialog);
    const step = { tab: 1, down: 1, enter: 1, backtab: -1, up: -1 }[key];
    if (step) return show(model, { ...dialog, focus: (dialog.focus + step + count) % count });
    const fields = { ...dialog.fields, [name]: editField(dialog.fields[name], input) };
    return show(model, { ...dialog, fields });
  },
  view({ size }, dialog) {
    const rows = FORM_FIELDS.map((name, index): Line => {
      const field = name === "password" ? masked(dialog.fields[name]) : dialog.fields[name];
      const hasFocus = index === dialog.focus && dialog.stage === "typing";
      const isKept = name === "password" && dialog.editing !== null && valueOf(field) === "";
      return [
        [`   ${LABELS[name].padEnd(13)}`, hasFocus ? BOLD : PLAIN],
        ...hasFocus ? fieldSpans(field, size.width - 17) : [valueOf(field)],
        isKept ? "(stays as it is)" : "",
      ];
    });
    const title = dialog.editing === null ? "Add a projector" : `Edit ${dialog.editing}`;
    return [rule(size.width, title), ...rows, ...statusLines(dialog, size.width)];
  },
  hints: ({ stage }) =>
    stage === "unreachable"
      ? [["y", "save anyway"], ["any other key", "go on editing"], ["esc", "discard"]]
      : [["tab", "next field"], ["enter", "try and save"], ["esc", "discard"]],
};
