import { InputError } from "../platform/errors.ts";

/** An operator's word on some projectors. */
export type MarkRequest =
  | { kind: "hold" | "silence"; projectors: string[]; forMs: number; note: string | null }
  | { kind: "release"; projectors: string[] };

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
}

/** A lamp's hours when it was last read, and how fast they grow if that is known. */
export interface LampTrend {
  at: number;
  hours: number;
  hoursPerDay: number | null;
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
}

/** The most characters in a note of the maintenance log. */
export const LONGEST_NOTE = 1000;

/** What the site around a fleet does for operators. */
export interface Services {
  mark(request: MarkRequest): Promise<void>;
  /** Writes a line in the maintenance log of each projector. */
  note(projectors: string[], text: string): Promise<void>;
  stories(query: StoryQuery): Promise<Story[]>;
  testAlerts(): Promise<ChannelTest[]>;
}

/** The longest that a hold or a silence may last, so that none is forgotten for good. */
export const LONGEST_MARK_MS = 366 * 86_400_000;

/** A fleet's services. Throws if it has none. */
export function servicesOf({ services }: { services?: Services | undefined }): Services {
  if (services) return services;
  throw new InputError(
    "The hub is of an older version, and cannot do that. Restart it on this one.",
  );
}
