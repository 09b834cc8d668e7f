import type { Dialog } from "../model/model.ts";
import { commandDialog } from "./command.ts";
import { confirmDialog } from "./confirm.ts";
import type { DialogBehaviour } from "./dialog.ts";
import { discoveryDialog } from "./discovery.ts";
import { filterDialog } from "./filter.ts";
import { formDialog } from "./form.ts";
import { importQuestionDialog } from "./import_question.ts";
import { pauseOrNoteDialog } from "./pause_or_note.ts";
import { pageDialog } from "./pages.ts";
import { pickerDialog } from "./picker.ts";
import { scenesDialog } from "./scenes.ts";
import { timelineDialog } from "./timeline.ts";
import { welcomeDialog } from "./welcome.ts";

const BEHAVIOURS: { [D in Dialog as D["kind"]]: DialogBehaviour<D> } = {
  confirm: confirmDialog,
  picker: pickerDialog,
  filter: filterDialog,
  command: commandDialog,
  "pause-or-note": pauseOrNoteDialog,
  scenes: scenesDialog,
  page: pageDialog,
  timeline: timelineDialog,
  form: formDialog,
  discovery: discoveryDialog,
  "import-question": importQuestionDialog,
  welcome: welcomeDialog,
};

/** How a dialog behaves. */
export function kindOf(dialog: Dialog): DialogBehaviour<Dialog> {
  return BEHAVIOURS[dialog.kind];
}
