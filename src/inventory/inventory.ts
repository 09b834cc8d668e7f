import type { Endpoint } from "../client/mod.ts";
import { PJLINK_PORT } from "../pjlink/mod.ts";
import { type Address, formatAddress } from "../platform/address.ts";
import type { GatewayConfig } from "./gateways.ts";
import type { HoursEntry } from "./hours.ts";

/** The version of the inventory format that this program reads and writes. */
export const INVENTORY_VERSION = 1;

/** The most that an inventory may contain. */
export const LIMITS = { mebibytes: 16, projectors: 20_000, nesting: 32 } as const;

/** One projector, with every default filled in. */
export interface ProjectorConfig extends Endpoint {
  name: string;
  groups: string[];
  /** The operator's names for inputs, by code. */
  inputs: Record<string, string>;
  notes: string;
  enabled: boolean;
  lampLifeHours: number | null;
  pollSeconds: number;
  staggerSeconds: number;
  /** Power-ons are spaced among the projectors of one circuit. Those that name none share one. */
  circuit?: string | undefined;
  idleOffMinutes?: number | undefined;
  /** Commands to a unit with another serial fail, unsent. */
  serial?: string | undefined;
  /** How long after a power-on this model may stay silent, or ignore commands. */
  startSeconds?: number | undefined;
  /** A run that polls keeps its connection open. */
  keepConnection?: boolean | undefined;
  /** Why its entry cannot be used. It is then listed as unreachable, and never contacted. */
  problem?: { text: string; isPassword: boolean } | undefined;
}

/** What a scene wants of some projectors. What it leaves out stays as it is. */
export interface SceneStep {
  targets: string[];
  power?: "on" | "off" | undefined;
  input?: string | undefined;
  mute?: boolean | undefined;
  freeze?: boolean | undefined;
  /** In place of all else: lets the steps before it end, and waits so many seconds. */
  wait?: number | undefined;
}

/** A named state of the venue. */
export interface Scene {
  name: string;
  steps: SceneStep[];
}

/** A key of the operator's own. It has a `scene` or a `step`. */
export interface Hotkey {
  /** "F2" to "F12", or a digit. */
  key: string;
  label: string | null;
  scene?: string;
  /** With no targets, it acts on what other keys act on. */
  step?: SceneStep;
}

/** When the hub runs a scene. */
export interface ScheduleEntry {
  cron: string;
  scene: string;
  /** Null for the machine's own. */
  timezone: string | null;
  /** Days off, as `2026-12-25`, or `12-25` for every year. */
  except: string[];
}

/** The services that alerts can go to. `webhook` is our own JSON. */
export const CHANNEL_KINDS = [
  "slack",
  "teams",
  "discord",
  "google-chat",
  "ntfy",
  "webhook",
  "email",
] as const;

/** One way for alerts to go. Its address is as secret as its password. */
export interface ChannelConfig {
  kind: typeof CHANNEL_KINDS[number];
  url: string;
  password?: string | undefined;
  token?: string | undefined;
  from?: string | undefined;
  to: string[];
  /** The projectors that it hears of; none for all. */
  targets: string[];
  /** Why it cannot be used, such as a variable that is not set. */
  problem?: string | undefined;
}

/** A monitor that the hub calls for as long as it works. Its address is a secret. */
export interface HeartbeatConfig {
  url: string;
  everySeconds: number;
  /** Why it cannot be used, such as a variable that is not set. */
  problem?: string | undefined;
}

/** A checked inventory. */
export interface Inventory {
  projectors: ProjectorConfig[];
  scenes: Scene[];
  schedule: ScheduleEntry[];
  hours?: HoursEntry[];
  hotkeys?: Hotkey[];
  gateways?: GatewayConfig[];
  alerts: {
    webhook: string | null;
    offlineSeconds: number;
    channels?: ChannelConfig[];
    heartbeat?: HeartbeatConfig;
    /** What messages call this place. */
    venue?: string;
  };
  history: { keepDays: number };
}

/** An inventory with nothing in it. */
export const EMPTY_INVENTORY: Inventory = {
  projectors: [],
  scenes: [],
  schedule: [],
  alerts: { webhook: null, offlineSeconds: 60 },
  history: { keepDays: 400 },
};

/** The name of a projector that was given none. */
export function defaultName(address: Address): string {
  return address.port === PJLINK_PORT ? address.host : formatAddress(address);
}

/** A projector at `address` with every setting at its default. */
export function projectorAt(address: Address): ProjectorConfig {
  return {
    name: defaultName(address),
    host: address.host,
    port: address.port,
    auth: "auto",
    timeoutSeconds: 5,
    groups: [],
    inputs: {},
    notes: "",
    enabled: true,
    lampLifeHours: null,
    pollSeconds: 5,
    staggerSeconds: 0,
  };
}

/** What two entries share exactly when they are the same projector. */
export function addressKey(address: Address): string {
  return formatAddress(address).toLowerCase();
}
