import { hostsOf } from "../../discovery/subnet.ts";
import { causeOf } from "../../platform/errors.ts";
import { BOLD, clip, type Line, RED, wrap } from "../../terminal/mod.ts";
import { flash, show, showFailure } from "../model/feedback.ts";
import { moved, stepOf } from "../model/list_steps.ts";
import type { Model, Update, WelcomeDialog } from "../model/model.ts";
import { editField, fieldOf, valueOf } from "../model/text_field.ts";
import { fieldSpans, fitLines, listLines, rule } from "../views/parts.ts";
import type { DialogBehaviour } from "./dialog.ts";
import { openDiscovery } from "./discovery.ts";
import { openForm } from "./form.ts";

/** One way to begin. With `prompt`, it first asks for a line of text. */
interface Way {
  key: string;
  name: string;
  what: string;
  prompt?: string;
  /** The text that the prompt starts with. */
  suggest?(model: Model): string | undefined;
  begin(model: Model, text: string): Update;
}

function scan(model: Model, subnet: string): Update {
  try {
    return openDiscovery(model, hostsOf(subnet));
  } catch (error) {
    return { model: showFailure(model, causeOf(error)) };
  }
}

// deno-fmt-ignore
const WAYS: readonly Way[] = [
  { key: "d", name: "Discover", what: "ask the network for Class 2 projectors",
    begin: (model) => openDiscovery(model) },
  { key: "s", name: "Scan", what: "try each address of a subnet; finds Class 1 too",
    prompt: "Subnet", suggest: (model) => model.welcome?.subnet, begin: scan },
  { key: "i", name: "Import", what: "a spreadsheet, a list, Companion, Home Assistant, OpenLP",
    prompt: "File", begin: (model, path) => ({ model: flash(model, "Importing"), effects: [{ kind: "import", path }] }) },
  { key: "a", name: "Add", what: "type in one projector's name and address",
    begin: (model) => openForm(model, "a") },
  { key: "m", name: "Demo", what: "try it on simulated projectors; nothing is saved",
    begin: (model) => ({ model, effects: [{ kind: "demo" }] }) },
];

/** The model with the welcome open, if there is no inventory and nothing else has the keyboard. */
export function withWelcome(model: Model): Model {
  if (!model.welcome) return model;
  const isOpen = model.dialog?.kind === "welcome";
  if (model.roster.list.length > 0) {
    return { ...model, welcome: undefined, dialog: isOpen ? null : model.dialog };
  }
  return model.dialog ? model : { ...model, dialog: { kind: "welcome", index: 0, field: null } };
}

/** What a user sees who has no inventory yet. */
export const welcomeDialog: DialogBehaviour<WelcomeDialog> = {
  takesText: true,
  place: "page",
  update(before, dialog, key, input) {
    const model = { ...before, unread: 0 };
    if (dialog.field) {
      const text = valueOf(dialog.field).trim();
      return key === "enter" && text !== ""
        ? WAYS[dialog.index]!.begin(model, text)
        : show(model, { ...dialog, field: editField(dialog.field, input) });
    }
    if (key === "q") return { model, effects: [{ kind: "quit" }] };
    const index = key === "enter" ? dialog.index : WAYS.findIndex((way) => way.key === key);
    const way = WAYS[index];
    if (!way) {
      return show(model, {
        ...dialog,
        index: moved(dialog.index, stepOf(key, 9) ?? 0, WAYS.length),
      });
    }
    if (!way.prompt) return way.begin(model, "");
    return show(model, {
      ...dialog,
      index,
      field: fieldOf(way.suggest?.(model)),
    });
  },
  escape: (model, dialog) => show({ ...model, unread: 0 }, { ...dialog, field: null }),
  choose: (dialog, index) => ({ dialog: { ...dialog, index, field: null }, key: "enter" }),
  view({ size: { width }, welcome, messages, unread }, { index, field }, height) {
    const text = (words: string): Line[] => wrap(words, width - 4).map((line) => [`   ${line}`]);
    const items = WAYS.map(({ key, name, what }) =>
      clip(`${key}  ${name.padEnd(9)} ${what}`, width - 4)
    );
    const prompt = `   ${WAYS[index]!.prompt}: `;
    const problem = wrap(unread > 0 ? messages[0]!.text : "", width - 4);
    const isRoomy = height >= 14;
    const gap: Line[] = isRoomy ? [[]] : [];
    const question = "There is no inventory yet. How do you want to find your projectors?";
    const belowList: Line[] = field
      ? [[[prompt, BOLD], ...fieldSpans(field, width - prompt.length - 1)]]
      : text(`They will be kept in ${welcome?.path}`);
    return [
      rule(width, "Welcome"),
      ...fitLines(height, [
        ...isRoomy ? [[], ...text(question), []] : [],
        ...listLines(items, index, WAYS.length),
        ...gap,
        ...belowList,
        ...gap,
        ...problem.map((line): Line => ["   ", [line, RED | BOLD]]),
      ]),
    ];
  },
  hints: ({ field }) =>
    field
      ? [["enter", "go"], ["esc", "back"]]
      : [["up down", "choose"], ["enter", "go"], ["q", "quit"]],
};
