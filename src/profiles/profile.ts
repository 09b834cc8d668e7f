import { foldName } from "../text/names.ts";

/** A replaceable part of a model. */
export interface Consumable {
  /** Part numbers, separated by spaces. */
  model: string;
  count: number | null;
}

/** What is known of one model of projector. */
export interface Profile {
  manufacturer: string;
  model: string;
  class: number | null;
  lamp: Consumable | null;
  filter: Consumable | null;
  /** The codes of its inputs. */
  installed: string[];
  inputNames: Record<string, string>;
}

/** Text without the characters that XML 1.0 cannot contain in any form. */
export function fitForXml(text: string): string {
  return text.replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

/** A maker's or model's name in the form in which they are compared. */
export function foldIdentity(name: string): string {
  return foldName(fitForXml(name)).replace(/\s/g, "_");
}

/** The file for a maker: its name in lower case, spaces as underscores, and no way out of a folder. */
export function fileNameFor(manufacturer: string): string {
  const escape = (character: string): string =>
    new TextEncoder().encode(character).toHex().replace(/../g, "%$&");
  const safe = foldIdentity(manufacturer).replace(/^[.-]|[/\\:*?"<>|%]/g, escape);
  return `${[...safe].slice(0, 60).join("") || "unknown"}.xml`;
}

/** Profiles, found by what a projector answers to INF1 and INF2. */
export class Profiles {
  readonly #byIdentity = new Map<string, Profile>();

  constructor(profiles: readonly Profile[] = []) {
    for (const profile of profiles) {
      this.#byIdentity.set(identityOf(profile.manufacturer, profile.model), profile);
    }
  }

  get size(): number {
    return this.#byIdentity.size;
  }

  find(manufacturer: string, model: string): Profile | undefined {
    return this.size === 0 ? undefined : this.#byIdentity.get(identityOf(manufacturer, model));
  }
}

function identityOf(manufacturer: string, model: string): string {
  return `${foldIdentity(manufacturer)} ${foldIdentity(model)}`;
}
