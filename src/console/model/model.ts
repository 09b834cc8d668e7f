import type { Found } from "../../discovery/mod.ts";
import type {
  Depth,
  FleetChange,
  FleetInfo,
  HistoryEntry,
  HistoryQuery,
  Order,
  Roster,
  Submission,
  TrafficEntry,
} from "../../fleet/mod.ts";
import type { HoursRequest, PauseRequest, Story, StoryQuery } from "../../fleet/services.ts";
import type { ProbeResult } from "../../fleet/probing.ts";
import type { LinkQuality } from "../../projector/link_counter.ts";
import type { ImportChoices, Question } from "../../inventory/importers/choices.ts";
import type { NewProjector } from "../../inventory/mod.ts";
import type { Input, Size, Span } from "../../terminal/mod.ts";
import type { LogPane } from "./log_pane.ts";
import type { TextField } from "./text_field.ts";

/** The orders in which rows can stand. */
export const SORTS = ["inventory", "name", "power", "faults", "lamp"] as const;

/** The ways in which the rows can be shown. */
export const VIEWS = ["table", "groups", "wall"] as const;

/** A question that only `y` answers with yes. */
export interface ConfirmDialog {
  kind: "confirm";
  title: string;
  lines: string[];
  effects: Effect[];
  feedback: string;
  /** The keyboard read that opened it. Keys of that read were typed before it was seen. */
  read: number;
}

/** One choice of the input picker. */
export interface InputOption {
  name: string;
  /** Its code, if the list shows it. Typing the code then chooses it. */
  code?: string | undefined;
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

/** The prompt for a verb or a raw line. */
export interface CommandDialog {
  kind: "command";
  targets: string[];
  field: TextField;
  /** How far back in the history of lines it stands. */
  recalled: number;
  /** The line above it, which says who will get what. */
  preview: Span;
  /** The choices that Tab is going through. */
  cycle: { stem: string; choices: string[]; index: number } | null;
}

/** The prompt for how long to hold or to silence projectors, or for a note on them. */
export interface PauseOrNoteDialog {
  kind: "pause-or-note";
  purpose: "hold" | "silence" | "note";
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
  page: "help" | "messages" | "details" | "history" | "agenda" | "probe";
  /** The projectors that it is about; none for all. */
  about: string[];
  /** What history gave for it; null while that is on its way. */
  entries: HistoryEntry[] | null;
  scroll: number;
  /** Of history: daily hours and first sightings are shown too. */
  showsReadings?: boolean;
  /** Of details: the last day, and the latest round trips in milliseconds. */
  day?: { story: Story; until: number };
  trips?: number[];
  linkQuality?: LinkQuality | null;
  /** Of a probe that has ended. */
  probed?: ProbeResult;
  /** Of history that the timeline has opened: where it ends, and the way back. */
  from?: { until: number; back: TimelineDialog } | undefined;
}

/** The fleet over the last hour, day or week. */
export interface TimelineDialog {
  kind: "timeline";
  /** The rows that were shown when it opened. */
  names: readonly string[];
  longestName: number;
  row: number;
  top: number;
  /** An index into `ZOOMS`. */
  zoom: number;
  until: number;
  /** The cursor's time; null for the last slot. */
  at: number | null;
  /** A `scale` identifies a span of time and its slots. An answer for another scale is dropped. */
  stories: ReadonlyMap<string, Story & { scale: string }>;
  /** What history has been asked for already. */
  asked: { scale: string; names: ReadonlySet<string>; moment: string };
  /** The entries of the cursor's row at its time, and of those that may have failed with it. */
  moment: { key: string; own: HistoryEntry[]; others: HistoryEntry[] } | null;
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
  isScan: boolean;
}

/** The ways to a first inventory. */
export interface WelcomeDialog {
  kind: "welcome";
  index: number;
  /** What has been typed, where the chosen way needs a subnet or a file. */
  field: TextField | null;
}

/** What an import asks of a file that can be read in several ways. */
export interface ImportQuestionDialog {
  kind: "import-question";
  path: string;
  /** The answers so far. */
  choices: ImportChoices;
  question: Question;
  index: number;
}

/** Whatever has the keyboard in place of the table. */
export type Dialog =
  | ConfirmDialog
  | PickerDialog
  | FilterDialog
  | CommandDialog
  | PauseOrNoteDialog
  | ScenesDialog
  | PageDialog
  | TimelineDialog
  | FormDialog
  | DiscoveryDialog
  | ImportQuestionDialog
  | WelcomeDialog;

/** A line for the operator. */
export interface Notice {
  at: number;
  text: string;
  tone: "plain" | "good" | "bad";
}

/** How this console was started, and what it may do beyond what its fleet allows. */
export interface Setup {
  kiosk: boolean;
  /** Whether there is an inventory to add to. */
  canEdit: boolean;
  /** Why this user may not change it, if so. */
  whyNoEdits?: string | undefined;
  /** Whether the terminal shows ASCII alone. */
  ascii?: boolean | undefined;
  /** Until there is an inventory: where it will be, and the subnet that this machine is on. */
  welcome?: { path: string; subnet: string } | undefined;
}

/** Everything that the screen shows. */
export interface Model extends Setup {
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
  /** An index into `rows`. */
  readonly cursor: number;
  readonly view: typeof VIEWS[number];
  /** The first of the view's lines that is on the screen. */
  readonly top: number;
  /** In the groups view: the group that the cursor is in, and whether it is on that one's own line. */
  readonly group: string | null;
  readonly isOnGroup: boolean;
  /** The groups that the operator has folded or unfolded. */
  readonly folds: ReadonlyMap<string, boolean>;
  readonly marks: ReadonlySet<string>;
  readonly filter: string;
  readonly sort: typeof SORTS[number];

  readonly log: LogPane;
  readonly dialog: Dialog | null;
  /** How many reads of the keyboard there have been, and when the last one was. */
  readonly reads: number;
  readonly keyAt: number;
  /** The last click, for telling a double tap from two taps. */
  readonly clicked: { x: number; y: number; tick: number } | null;
  /** What has been ordered from here, and does not yet show in the roster's queues. */
  readonly ordered: readonly Order[];
  /** The last operation, if it named its targets. Its outcomes are reported under those names. */
  readonly lastTargeted: {
    label: string;
    targets: readonly string[];
    projectors: ReadonlySet<string>;
    orders: readonly Order[];
  } | null;
  /** Another inventory's hub has taken the lost one's place, and no key has been pressed since. */
  readonly isFleetReplaced: boolean;
  /** The lines that were sent from the command line, newest first. */
  readonly typedLines: readonly string[];

  /** Feedback that the next key replaces. */
  readonly flash: (Notice & { tick: number }) | null;
  /** Failures, newest first. The first `unread` stay on the screen. */
  readonly messages: readonly Notice[];
  readonly unread: number;
  /** The faults that have rung the bell and not cleared since, by projector. */
  readonly knownFaults: ReadonlyMap<string, readonly string[]>;
  /** When the bell last rang, in `ticks`. */
  readonly bellAt: number;
}

/** A projector to add, or the changes to one. */
export type Draft =
  | { editing: null; projector: NewProjector }
  | { editing: string; changes: Partial<NewProjector> };

/** Something that `update` wants done. What comes of it returns as a `Message`. */
export type Effect =
  | { kind: "submit"; submission: Submission }
  | { kind: "cancel"; ids: number[] }
  | { kind: "pause"; request: PauseRequest }
  | { kind: "change-hours"; request: HoursRequest }
  | { kind: "note"; projectors: string[]; text: string }
  | { kind: "story"; query: StoryQuery }
  | { kind: "link-quality" | "probe" | "stop-probe"; projector: string }
  | { kind: "timeline"; scale: string; query: StoryQuery; withLastHour: boolean }
  | { kind: "moment"; key: string; own: HistoryQuery; others: HistoryQuery }
  | { kind: "save-traffic"; entries: TrafficEntry[] }
  | { kind: "read"; projectors: string[]; depth: Depth }
  | { kind: "history"; query: HistoryQuery }
  | { kind: "try"; draft: Draft }
  | { kind: "save"; draft: Draft }
  | { kind: "add-found"; found: Found[] }
  | { kind: "import"; path: string; choices?: ImportChoices }
  | { kind: "search"; hosts?: string[] }
  | { kind: "stop-search" | "bell" | "repaint" | "suspend" | "quit" | "demo" };

/** Something that happened. */
export type Message =
  | { kind: "input"; inputs: Input[] }
  | { kind: "resize"; size: Size }
  | { kind: "tick" }
  | { kind: "fleet"; change: FleetChange }
  | { kind: "done" | "failed"; text: string }
  | { kind: "saved"; text: string; warnings?: string[]; guesses?: string[] }
  | Omit<ImportQuestionDialog, "index">
  | { kind: "history"; entries: HistoryEntry[] }
  | { kind: "story"; story: Story; until: number }
  | { kind: "link-quality"; projector: string; quality: LinkQuality | null }
  | { kind: "probed"; result: ProbeResult }
  | { kind: "timeline"; scale: string; stories: Story[] }
  | { kind: "moment"; key: string; own: HistoryEntry[]; others: HistoryEntry[] }
  | { kind: "tried"; verdict: "answers" | "unreachable" | "invalid"; problem: string | null }
  | { kind: "found"; found: Found }
  | { kind: "search-ended" };

/** The next model, and what to do. */
export interface Update {
  model: Model;
  effects?: Effect[];
}
