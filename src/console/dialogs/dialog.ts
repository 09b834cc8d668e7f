import type { Input, Line } from "../../terminal/mod.ts";
import type { Dialog, Model, Update } from "../model/model.ts";
import type { Hint } from "../views/parts.ts";

/** How one kind of dialog behaves. Esc closes every kind, unless it has its own `escape`. */
export interface DialogBehaviour<D extends Dialog> {
  /** Whether it has a text field, and so takes pasted text. */
  takesText: boolean;
  /** Where it is drawn: in place of the traffic, of the feedback line, or of everything. */
  place: "panel" | "line" | "page";
  /** `key` is empty for pasted text. */
  update(model: Model, dialog: D, key: string, input: Input): Update;
  escape?(model: Model, dialog: D): Update;
  /** Turns a click on a choice into the dialog with that choice selected, and a key to press. */
  choose?(dialog: D, index: number): { dialog: D; key: string };
  view(model: Model, dialog: D, height: number): Line[];
  hints(dialog: D): Hint[];
}
