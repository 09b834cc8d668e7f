import * as act from "./actions.ts";
import { openCommandLine } from "../dialogs/command.ts";
import { openDiscovery } from "../dialogs/discovery.ts";
import { openFilter } from "../dialogs/filter.ts";
import { openForm } from "../dialogs/form.ts";
import { openPauseOrNote, release } from "../dialogs/pause_or_note.ts";
import { openPicker } from "../dialogs/picker.ts";
import { openScenes } from "../dialogs/scenes.ts";
import { openTimeline } from "../dialogs/timeline.ts";
import { describeHotkey, fireHotkey, labelOf } from "./hotkeys.ts";
import * as log from "./log_actions.ts";
import type { Effect, Model, Update } from "../model/model.ts";
import * as move from "./navigation.ts";
import * as pages from "./open_pages.ts";
import { groupAtCursor } from "../model/outline.ts";

/** Says why a key cannot be used now; undefined if it can. */
type Guard = (model: Model) => string | undefined;

/** One thing that keys do. The footer, the help and the manual's key list are made from these. */
export interface Binding {
  section:
    | "Your hotkeys"
    | "Move and mark"
    | "Command"
    | "Hours and alerts"
    | "Look"
    | "Inventory"
    | "Traffic pane, after Tab"
    | "Leave";
  /** Where the keys work; in both the table and the traffic pane if this is left out. */
  focus?: "table" | "log";
  keys: readonly string[];
  shown: string;
  help: string;
  /** Its key and word in the footer, and its place there. */
  footer?: readonly [keys: string, label: string, place: number];
  guards?: readonly Guard[];
  run(model: Model, key: string): Update;
}

const hasRow: Guard = ({ rows }) => rows.length > 0 ? undefined : "No projector is shown";
const hasProjector: Guard = (model) =>
  groupAtCursor(model) ? "That is a group: move to one of its projectors" : hasRow(model);
const notTable: Guard = ({ view }) =>
  view === "table" ? "Left and Right are for the other views; w changes the view" : undefined;
const notReadOnly: Guard = ({ info }) => info.readOnly ? "This console is read-only" : undefined;
const hasHub: Guard = ({ info }) =>
  info.connected ? undefined : "The hub is lost; nothing was sent";
const notKiosk: Guard = ({ kiosk }) => kiosk ? "That is switched off on a kiosk" : undefined;
const hasFile: Guard = ({ canEdit, whyNoEdits }) =>
  canEdit ? whyNoEdits : "There is no inventory file to change";
const notDemo: Guard = ({ info }) =>
  info.mode === "demo" ? "The demo does not search your network" : undefined;
const hasScenes: Guard = ({ info }) =>
  info.scenes.length > 0 ? undefined : 'The inventory has no "scenes"';
const nothingQueued: Guard = (model) =>
  act.commandsAtStake(model) > 0
    ? "Not while commands are queued: they would fire late"
    : undefined;

const COMMAND = {
  section: "Command",
  focus: "table",
  guards: [notReadOnly, hasHub, hasRow],
} as const;
const HOURS = { ...COMMAND, section: "Hours and alerts" } as const;
const MOVE = { section: "Move and mark", focus: "table", guards: [hasRow] } as const;
const LOOK = { section: "Look", focus: "table" } as const;
const EDIT = {
  section: "Inventory",
  focus: "table",
  guards: [notKiosk, notReadOnly, hasFile],
} as const;
const LOG = { section: "Traffic pane, after Tab", focus: "log" } as const;

function justEffect(effect: Effect): Binding["run"] {
  return (model) => ({ model, effects: [effect] });
}

function volume(channel: "speaker" | "microphone"): Binding["run"] {
  return (model, key) => act.give({ kind: "volume", channel, up: "+=>".includes(key) })(model);
}

/** Every key of the table and the traffic pane. */
// deno-fmt-ignore
export const BINDINGS: readonly Binding[] = [
  { ...COMMAND, keys: ["o"], shown: "o", help: "power on", footer: ["o", "on", 1],
    run: act.give({ kind: "power", on: true }) },
  { ...COMMAND, keys: ["x"], shown: "x, then y", help: "power off, after a confirmation",
    footer: ["x", "off", 2], run: act.give({ kind: "power", on: false }) },
  { ...COMMAND, keys: ["i"], shown: "i", help: "choose an input by name or code",
    footer: ["i", "input", 3], run: openPicker },
  { ...COMMAND, keys: ["b"], shown: "b", help: "blank or unblank: picture and sound",
    footer: ["b", "blank", 4], run: act.toggle("both") },
  { ...COMMAND, keys: ["v"], shown: "v", help: "mute or unmute the picture", run: act.toggle("video") },
  { ...COMMAND, keys: ["m"], shown: "m", help: "mute or unmute the sound", run: act.toggle("audio") },
  { ...COMMAND, keys: ["f"], shown: "f", help: "freeze or unfreeze (Class 2)",
    footer: ["f", "freeze", 12], run: act.toggle("freeze") },
  { ...COMMAND, keys: ["+", "=", "-"], shown: "+ -", help: "speaker volume up, down (Class 2)",
    run: volume("speaker") },
  { ...COMMAND, keys: [">", "<"], shown: "> <", help: "microphone volume up, down (Class 2)",
    run: volume("microphone") },
  { ...COMMAND, keys: ["c"], shown: "c", help: "cancel what is queued",
    footer: ["c", "cancel", 11], run: act.cancelQueued },
  { ...COMMAND, keys: ["s"], shown: "s", help: "run a scene, after a preview",
    footer: ["s", "scenes", 9], guards: [notReadOnly, hasHub, hasScenes], run: openScenes },
  { ...COMMAND, keys: [":"], shown: ":", help: "type a command, such as on @hall, or a raw line",
    footer: [":", "command", 7], guards: [notKiosk, notReadOnly, hasHub], run: openCommandLine },

  { ...HOURS, keys: ["p"], shown: "p", help: "hold: keep automatic commands away for a time",
    run: openPauseOrNote("hold") },
  { ...HOURS, keys: ["z"], shown: "z", help: "silence alerts and the bell for a time",
    run: openPauseOrNote("silence") },
  { ...HOURS, keys: ["u"], shown: "u", help: "release: end holds, silences and overrides", run: release },
  { ...HOURS, keys: ["N"], shown: "N", help: "write a note in the maintenance log", run: openPauseOrNote("note") },
  { ...HOURS, keys: ["A"], shown: "A", help: "agenda: what the hub will run, and when", guards: [],
    run: pages.openAgenda },

  { ...MOVE, keys: ["up", "down", "k", "j"], shown: "Up Down, k j", help: "move by a row",
    run: move.moveCursor },
  { ...MOVE, keys: ["pageup", "pagedown"], shown: "PgUp PgDn", help: "move by a page",
    run: move.moveCursor },
  { ...MOVE, keys: ["home", "end", "g", "G"], shown: "Home End, g G", help: "go to the first or last row",
    run: move.moveCursor },
  { ...MOVE, keys: ["left", "right"], shown: "Left Right", help: "fold or unfold a group; move along the wall",
    guards: [hasRow, notTable], run: move.moveSideways },
  { ...MOVE, keys: ["n"], shown: "n", help: "go to the next projector that needs a look",
    footer: ["n", "next", 9.6], run: move.nextTrouble },
  { ...MOVE, keys: [" "], shown: "Space", help: "mark or unmark the row",
    footer: ["space", "mark", 5], run: act.toggleMark },
  { ...MOVE, keys: ["*"], shown: "*", help: "mark or unmark every row that is shown", run: act.markAll },
  { ...MOVE, keys: ["escape"], shown: "Esc", guards: [],
    help: "back out: a dialog, the filter, the marks, then a message", run: act.backOut },

  { ...LOOK, keys: ["enter"], shown: "Enter", help: "everything known of this projector",
    footer: ["enter", "details", 8], guards: [hasRow], run: pages.openDetails },
  { ...LOOK, keys: ["w"], shown: "w", help: "change the view: table, groups, wall",
    footer: ["w", "view", 6.5], run: move.nextView },
  { ...LOOK, keys: ["/"], shown: "/", help: "filter by name, host, @group or state",
    footer: ["/", "filter", 6], run: openFilter },
  { ...LOOK, keys: ["t"], shown: "t", help: "sort by inventory, name, power, faults or lamp hours",
    footer: ["t", "sort", 14], run: act.nextSort },
  { ...LOOK, keys: ["r"], shown: "r", help: "read now; also tries a refused password again",
    footer: ["r", "refresh", 13], guards: [hasHub, hasRow], run: act.refresh },
  { ...LOOK, keys: ["h", "H"], shown: "h, H", help: "history of these projectors; of all",
    footer: ["h", "history", 15], guards: [hasHub], run: pages.openHistory },
  { ...LOOK, keys: ["T"], shown: "T", help: "timeline: outages, loss and reply times, for an hour to a week",
    footer: ["T", "timeline", 15.5], guards: [hasHub, hasRow], run: openTimeline },
  { ...LOOK, keys: ["P"], shown: "P", help: "probe this projector: ask it everything, and say what is odd",
    guards: [hasHub, hasProjector], run: pages.openProbe },
  { section: "Look", keys: ["!"], shown: "!", help: "read the messages", run: pages.openMessages },
  { section: "Look", keys: ["l"], shown: "l", help: "make the traffic pane large, hidden or normal",
    run: log.nextLogSize },
  { section: "Look", keys: ["S"], shown: "S", help: "save the traffic to a file", guards: [notKiosk],
    run: log.saveTraffic },
  { ...LOOK, keys: ["tab"], shown: "Tab", help: "go to the traffic pane",
    footer: ["tab", "traffic", 10], run: log.toggleLogFocus },
  { section: "Look", keys: ["?", "f1"], shown: "?, F1", help: "help",
    footer: ["?", "help", 98], run: pages.openHelp },

  { ...EDIT, keys: ["a"], shown: "a", help: "add a projector", footer: ["a", "add", 16], run: openForm },
  { ...EDIT, keys: ["e"], shown: "e", help: "edit this projector", guards: [...EDIT.guards, hasProjector],
    run: openForm },
  { ...EDIT, keys: ["d"], shown: "d", help: "discover projectors on the network",
    footer: ["d", "discover", 17], guards: [...EDIT.guards, notDemo], run: (model) => openDiscovery(model) },

  { ...LOG, keys: ["up", "down", "k", "j", "pageup", "pagedown", "home", "g", "end", "G"],
    shown: "the moving keys", help: "scroll, which pauses; End or G follows again",
    footer: ["up down", "scroll", 1], run: log.moveInLog },
  { ...LOG, keys: ["p", " "], shown: "p, Space", help: "pause or go on",
    footer: ["p", "pause", 2], run: log.toggleLogPause },
  { ...LOG, keys: ["n"], shown: "n", help: "narrow to the cursor's projector, or show all",
    footer: ["n", "narrow", 3], run: log.toggleLogNarrowing },
  { ...LOG, keys: ["h"], shown: "h", help: "hide or show polls",
    footer: ["h", "hide polls", 4], run: log.toggleLogPolls },
  { ...LOG, keys: ["tab", "backtab", "escape"], shown: "Tab, Esc", help: "back to the table",
    footer: ["tab", "back", 5], run: log.toggleLogFocus },

  { section: "Leave", keys: ["q", "ctrl-c"], shown: "q, Ctrl-C", guards: [notKiosk],
    help: "quit; asks first if commands are queued", footer: ["q", "quit", 99], run: act.quit },
  { section: "Leave", keys: ["ctrl-z"], shown: "Ctrl-Z", help: "suspend",
    guards: [notKiosk, nothingQueued], run: justEffect({ kind: "suspend" }) },
  { section: "Leave", keys: ["ctrl-l"], shown: "Ctrl-L", help: "repaint the screen",
    run: justEffect({ kind: "repaint" }) },
];

/** The inventory's hotkeys, as bindings. */
export function hotkeyBindings({ info }: Model): Binding[] {
  return (info.hotkeys ?? []).map((hotkey) => ({
    section: "Your hotkeys",
    keys: [hotkey.key.toLowerCase()],
    shown: hotkey.key,
    help: hotkey.label === null
      ? describeHotkey(hotkey)
      : `${labelOf(hotkey)}: ${describeHotkey(hotkey)}`,
    guards: hotkey.step?.targets.length === 0 ? COMMAND.guards : [notReadOnly, hasHub],
    run: (model) => fireHotkey(model, hotkey),
  }));
}

/** The bindings of the pane that has the focus. */
export function activeBindings(model: Model): Binding[] {
  return [...BINDINGS, ...hotkeyBindings(model)]
    .filter(({ focus }) => focus === undefined || (focus === "log") === model.log.focused);
}

/** Why a binding cannot be used now; undefined if it can. */
export function whyDisabled(binding: Binding, model: Model): string | undefined {
  return binding.guards?.map((guard) => guard(model)).find((reason) => reason !== undefined);
}
