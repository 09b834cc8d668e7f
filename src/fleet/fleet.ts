import type { WireEvent } from "../client/mod.ts";
import type { HoursEntry, SpecialHours } from "../inventory/hours.ts";
import type { Hotkey } from "../inventory/inventory.ts";
import type { Scene, ScheduleEntry } from "../inventory/mod.ts";
import type { Cancel } from "../platform/clock.ts";
import { InputError } from "../platform/errors.ts";
import type { Command, Submission } from "../projector/commands/command.ts";
import type { Depth } from "../projector/polling/polls.ts";
import type { Patch, ProjectorState } from "../projector/state.ts";
import type { Services } from "./services.ts";

/** One line of the traffic log. */
export interface TrafficEntry extends WireEvent {
  /** Grows with each entry of one fleet. */
  seq: number;
  at: number;
  projector: string;
  /** Routine polling, as opposed to an operator's command or a change of reachability. */
  poll: boolean;
}

/** How each kind of traffic is marked in a log. */
export const TRAFFIC_SIGNS = {
  sent: ">",
  received: "<",
  note: "-",
  failure: "!",
  datagram: "*",
} as const;

/** A projector's answer to a search, heard on the fleet's UDP port. */
export interface Sighting {
  host: string;
  mac: string;
}

/** What holds for a fleet as a whole. */
export interface FleetInfo {
  mode: "direct" | "hub" | "demo";
  /** What the header calls it. */
  title: string;
  /** The inventory's real path; null where there is no file. */
  inventoryPath: string | null;
  /** False while the hub cannot be reached. */
  connected: boolean;
  readOnly: boolean;
  /** How many consoles are attached to the hub. */
  operators: number;
  scenes: Scene[];
  hasSchedule: boolean;
  nextRun: { scene: string; at: number } | null;
  /** Troubles that last, such as a broken inventory or a full disk. */
  warnings: string[];
  // A hub of version 0.1.0 gives none of the following.
  /** Those of the warnings that mean that some work is not being done, by topic. */
  troubles?: Record<string, string>;
  schedule?: ScheduleEntry[];
  hours?: HoursEntry[];
  hotkeys?: Hotkey[];
  /** Where it keeps its history and reads its profiles. */
  folders?: { state: string; profiles: string };
  /** What `open` and `close` have said, by the name of the hours. A hub of 0.2.0 gives none. */
  specialHours?: Record<string, SpecialHours>;
  /** Whether it probes and counts the quality of links. A hub of 0.2.0 does neither. */
  canProbe?: boolean;
}

/** A fleet at one moment. */
export interface FleetSnapshot {
  info: FleetInfo;
  projectors: ProjectorState[];
}

/** What happened since the last change. */
export interface FleetChange {
  info?: FleetInfo;
  /** Replaces the whole list. */
  projectors?: ProjectorState[];
  patches?: Patch[];
  /** Commands as they are given, and again as they end. */
  commands?: Command[];
  traffic?: TrafficEntry[];
  sightings?: Sighting[];
  /** News of the moment, such as a reloaded inventory. */
  notices?: string[];
}

/** What history has entries of. `schedule` is any run of a scene that nobody started by hand. */
export const HISTORY_KINDS = [
  "command",
  "power",
  "input",
  "faults",
  "link",
  "lamp",
  "filter",
  "schedule",
  "hold",
  "silence",
  "release",
  "rename",
  "note",
  "replacement",
  "open",
  "close",
  "hub",
] as const;

/** One thing that history remembers. */
export interface HistoryEntry {
  at: number;
  /** Empty for what concerns no single projector, such as a scheduled run. */
  projector: string;
  kind: typeof HISTORY_KINDS[number];
  /** The command, the new value, the hours or the scene. */
  what: string;
  by: string | null;
  outcome: string | null;
  detail: string | null;
}

/** Which entries are wanted. The newest `limit` are returned, oldest first. */
export interface HistoryQuery {
  projectors?: string[] | undefined;
  kind?: HistoryEntry["kind"] | undefined;
  /** In place of `projectors`: names, globs and groups, which may also name former projectors. */
  targets?: string[] | undefined;
  since?: number | undefined;
  until?: number | undefined;
  /** Leaves out what is only a reading: daily hours, and how a projector was first seen. */
  eventsOnly?: boolean | undefined;
  limit: number;
}

/**
 * All that the console and the commands know of a fleet, in this process or at a hub. Everything
 * that crosses it is plain data, and none of it is a password or a digest.
 */
export interface Fleet {
  snapshot(): FleetSnapshot;
  subscribe(listener: (change: FleetChange) => void): Cancel;
  /** Queues the commands, all or none. Their outcomes come as changes. */
  submit(submission: Submission): Promise<Command[]>;
  cancel(ids: readonly number[]): Promise<void>;
  /** Resolves when each projector has been read or found unreachable. */
  read(projectors: readonly string[], depth: Depth): Promise<void>;
  history(query: HistoryQuery): Promise<HistoryEntry[]>;
  close(): Promise<void>;
  /** Absent where the fleet has no site around it, or its hub is older. See `servicesOf`. */
  readonly services?: Services | undefined;
}

/** A fleet's refusal of a whole request. Nothing was sent. */
export class Refusal extends InputError {}

/** A refusal because a projector has too many commands waiting. */
export class QueueFull extends Refusal {}
