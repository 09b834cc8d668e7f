import type { Found } from "../discovery/mod.ts";
import type {
  Depth,
  FleetChange,
  FleetInfo,
  HistoryEntry,
  HistoryQuery,
  Order,
  Roster,
  Submission,
} from "../fleet/mod.ts";
import type { MarkRequest } from "../fleet/services.ts";
import type { NewProjector } from "../inventory/mod.ts";
import type { Input, Size } from "../terminal/mod.ts";
import type { LogPane } from "./log_pane.ts";
import type { TextField } from "./text_field.ts";

/** The orders in which rows can stand. */
export const SORTS = ["inventory", "name", "power", "faults", "lamp"] as const;

/** A question that only `y` answers with yes. */
export interface ConfirmDialog {
  kind: "confirm";
  title: string;
  lines: string[];
  effects: Effect[];
  feedback: string;
  /** The read in which it was opened. Keys of the same read were typed blind. */
  read: number;
}

/** One choice of the input picker. */
export interface InputOption {
  name: string;
  note: string;
  /** What is sent: the name, which each projector resolves for itself, or a code. */
  input: string;
}

/** The input picker. */
export interface PickerDialog {
  kind: "picker";
  targets: string[];
  options: InputOption[];
  field: TextField;
  index: number;
}

/** The filter prompt. */
export interface FilterDialog {
  kind: "filter";
  field: TextField;
}

/** The prompt for a raw line. */
export interface CommandDialog {
  kind: "command";
  targets: string[];
  field: TextField;
  /** How far back in the history of lines it stands. */
  recalled: number;
}

/** The prompt for how long to hold or to silence projectors. */
export interface MarkDialog {
  kind: "mark";
  mark: "hold" | "silence";
  targets: string[];
  field: TextField;
}

/** The list of scenes. */
export interface ScenesDialog {
  kind: "scenes";
  index: number;
}

/** A full-screen page that scrolls. */
export interface PageDialog {
  kind: "page";
  page: "help" | "messages" | "details" | "history" | "agenda";
  /** The projectors that it is about; none for all. */
  about: string[];
  /** What history gave for it; null while that is on its way. */
  entries: HistoryEntry[] | null;
  scroll: number;
}

/** The fields of the form that adds or edits a projector. */
export const FORM_FIELDS = ["name", "host", "password", "groups", "notes"] as const;

/** The form that adds or edits a projector. */
export interface FormDialog {
  kind: "form";
  /** The name of the projector that is edited; null for a new one. */
  editing: string | null;
  fields: Record<typeof FORM_FIELDS[number], TextField>;
  focus: number;
  stage: "typing" | "trying" | "unreachable";
  problem: string | null;
}

/** The list of projectors that a search finds. */
export interface DiscoveryDialog {
  kind: "discovery";
  found: Found[];
  chosen: string[];
  index: number;
  /** Null once the search is over. */
  endsAt: number | null;
}

/** Whatever has the keyboard in place of the table. */
export type Dialog =
  | ConfirmDialog
  | PickerDialog
  | FilterDialog
  | CommandDialog
  | MarkDialog
  | ScenesDialog
  | PageDialog
  | FormDialog
  | DiscoveryDialog;

/** A line for the operator. */
export interface Note {
  at: number;
  text: string;
  tone: "plain" | "good" | "bad";
}

/** What this console may do, beyond what its fleet allows. */
export interface Rules {
  kiosk: boolean;
  /** Whether there is an inventory to add to. */
  canEdit: boolean;
  /** Why this user may not change it, if so. */
  whyNoEdits?: string | undefined;
}

/** Everything that the screen shows. */
export interface Model extends Rules {
  readonly size: Size;
  readonly now: number;
  /** Milliseconds that go on when the wall clock is set back. Every span is measured in these. */
  readonly ticks: number;
  readonly info: FleetInfo;
  readonly roster: Roster;
  /** Each projector's state in one number, by its place in the roster. */
  readonly flags: Int32Array;

  /** The places in the roster of the rows, filtered and sorted. */
  readonly rows: readonly number[];
  /** An index into `rows`, and so is `top`, the first row on the screen. */
  readonly cursor: number;
  readonly top: number;
  readonly marks: ReadonlySet<string>;
  readonly filter: string;
  readonly sort: typeof SORTS[number];

  readonly log: LogPane;
  readonly dialog: Dialog | null;
  /** How many reads of the keyboard there have been, and when the last one was. */
  readonly reads: number;
  readonly keyAt: number;
  /** What has been ordered from here, and does not yet show in the roster's queues. */
  readonly ordered: readonly Order[];
  readonly rawLines: readonly string[];

  /** Feedback that the next key replaces. */
  readonly flash: (Note & { tick: number }) | null;
  /** Failures, newest first. The first `unread` stay on the screen. */
  readonly messages: readonly Note[];
  readonly unread: number;
  /** The faults that have rung the bell and not cleared since, by projector. */
  readonly rung: ReadonlyMap<string, readonly string[]>;
  readonly rungAt: number;
}

/** A projector to add, or the changes to one. */
export type Draft =
  | { editing: null; projector: NewProjector }
  | { editing: string; changes: Partial<NewProjector> };

/** Something that `update` wants done. What comes of it returns as a `Message`. */
export type Effect =
  | { kind: "submit"; submission: Submission }
  | { kind: "cancel"; ids: number[] }
  | { kind: "mark"; request: MarkRequest }
  | { kind: "read"; projectors: string[]; depth: Depth }
  | { kind: "history"; query: HistoryQuery }
  | { kind: "try"; draft: Draft }
  | { kind: "save"; draft: Draft }
  | { kind: "add-found"; found: Found[] }
  | { kind: "search" | "stop-search" | "bell" | "repaint" | "suspend" | "quit" };

/** Something that happened. */
export type Message =
  | { kind: "input"; inputs: Input[] }
  | { kind: "resize"; size: Size }
  | { kind: "tick" }
  | { kind: "fleet"; change: FleetChange }
  | { kind: "done" | "failed"; text: string }
  | { kind: "history"; entries: HistoryEntry[] }
  | { kind: "tried"; verdict: "answers" | "unreachable" | "invalid"; problem: string | null }
  | { kind: "found"; found: Found }
  | { kind: "search-ended" };

/** The next model, and what to do. */
export interface Update {
  model: Model;
  effects?: Effect[];
}
