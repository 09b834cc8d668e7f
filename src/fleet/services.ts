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

/** What the site around a fleet does for operators. */
export interface Services {
  mark(request: MarkRequest): Promise<void>;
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
