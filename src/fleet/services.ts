import { InputError } from "../platform/errors.ts";
import type { LinkQuality } from "../projector/link_counter.ts";
import type { ProbeRequest, ProbeResult } from "./probing.ts";

/** An operator's word on some projectors. */
export type PauseRequest =
  | { kind: "hold" | "silence"; projectors: string[]; forMs: number; note: string | null }
  | { kind: "release"; projectors: string[] };

/** An operator's word on some entries of `hours`; on all of them, if it names none. */
export type HoursRequest =
  /** `until` is as it was typed, since a time of day is read in each entry's own zone. */
  | { kind: "open"; hours: string[]; until: string }
  | { kind: "close"; hours: string[] };

/** How an entry of `hours` stands after `open` or `close`. */
export interface HoursAnswer {
  name: string;
  open: boolean;
  /** Null where there is no end in sight. */
  until: number | null;
  /** The same in words, such as "Galleries open until 23:00". */
  text: string;
}

/** What one alert channel answered to a test. */
export interface ChannelTest {
  channel: string;
  ok: boolean;
  answer: string;
}

/** How a projector stood. Warming counts as on and cooling as standby; `unknown` is unwatched. */
export type Condition = "on" | "standby" | "offline" | "unknown" | "fault";

/** Whose stories are wanted, and over what time. */
export interface StoryQuery {
  projectors: string[];
  since: number;
  until: number;
  /** Into how many equal parts the strip divides that time. */
  slots?: number | undefined;
  /** Leaves `lamps` empty. Their trends take most of the time, since they look back for months. */
  withoutLamps?: boolean | undefined;
}

/** A lamp's hours when it was last read, and how fast they grow if that is known. */
export interface LampTrend {
  at: number;
  hours: number;
  hoursPerDay: number | null;
}

/** A time in which a projector was offline, refused its password, or had faults. */
export interface Trouble {
  kind: "link" | "faults";
  /** As history has it, such as "offline" or "lamp warning". */
  what: string;
  since: number;
  /** Null where it lasts beyond the story's end. */
  until: number | null;
}

/** A link over whole hours. `replyMs` is the mean of their medians. */
export interface LinkSummary {
  polls: number;
  failedPolls: number;
  replyMs: number | null;
  slowestMs: number | null;
}

/** What history can tell of a projector over some time. */
export interface Story {
  name: string;
  ms: Record<Exclude<Condition, "fault">, number>;
  starts: number;
  /** How many faults began. */
  faults: number;
  strip: Condition[];
  lamps: LampTrend[];
  lampModels: string[];
  // A hub of version 0.2.0 gives neither of the following.
  /** The latest outages and faults, oldest first. Only a story with a strip has them. */
  troubles?: Trouble[];
  /** Null where no poll was counted. */
  link?: LinkSummary | null;
}

/** The most characters in a note of the maintenance log. */
export const LONGEST_NOTE = 1000;

/** What the site around a fleet does for operators. */
export interface Services {
  /** Sets or ends holds and silences. It has the name of its released call on the hub's wire. */
  mark(request: PauseRequest): Promise<void>;
  /** Opens or closes now. Only a hub can. */
  changeHours(request: HoursRequest): Promise<HoursAnswer[]>;
  /** Writes a line in the maintenance log of each projector. */
  note(projectors: string[], text: string): Promise<void>;
  stories(query: StoryQuery): Promise<Story[]>;
  testAlerts(): Promise<ChannelTest[]>;
  /** Resolves when the probe has ended. Its steps show in the projector's `probe`. */
  probe(request: ProbeRequest): Promise<ProbeResult>;
  /** Has the caller's probe put back what it has changed, and end. */
  stopProbe(projector: string): Promise<void>;
  /** The last hour of each projector's link; null for one that is not polled. */
  linkQuality(projectors: string[]): Promise<(LinkQuality | null)[]>;
}

/** The longest that a hold or a silence may last, so that none is forgotten for good. */
export const LONGEST_PAUSE_MS = 366 * 86_400_000;

/** Why a hub cannot do what this version asks of it. */
export const OLDER_HUB =
  "The hub is of an older version, and cannot do that. Restart it on this one.";

/** A fleet's services. Throws if it has none. */
export function servicesOf({ services }: { services?: Services | undefined }): Services {
  if (services) return services;
  throw new InputError(OLDER_HUB);
}
