import type { Address } from "../platform/address.ts";

/** What every gateway has: where it listens, and for whom. */
export interface Listening {
  listen: Address;
  /** Addresses and subnets. */
  allow: readonly string[];
  /** Why it stays shut, such as a password that is not to be had. */
  problem?: string | undefined;
}

/** One address at which the hub is a projector. */
export interface PassThroughConfig extends Listening {
  kind: "pjlink";
  /** The projectors that it stands for. */
  targets: string[];
  password?: string | undefined;
}

export interface OscConfig extends Listening {
  kind: "osc";
  /** What can be seen and commanded; none for all. */
  targets: string[];
}

export interface TokenConfig {
  name: string;
  token: string;
  access: "view" | "control";
  targets: string[];
}

export interface HttpConfig extends Listening {
  kind: "http";
  tokens: TokenConfig[];
  /** Why some tokens are left out. */
  missing: string[];
  /** The paths of the PEM files. */
  tls?: { cert: string; key: string } | undefined;
}

/** One listening address of a gateway. */
export type GatewayConfig = PassThroughConfig | OscConfig | HttpConfig;
