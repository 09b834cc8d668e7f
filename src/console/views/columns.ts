import type { Roster } from "../../fleet/mod.ts";
import { formatAddress } from "../../platform/address.ts";
import { widthOf } from "../../terminal/mod.ts";
import type { Model } from "../model/model.ts";
import { nameOf } from "./words.ts";

/** The cells of each column, without the gap after it; 0 where it is left out. */
export interface Columns {
  name: number;
  power: number;
  input: number;
  mute: number;
  /** 6 for bars side by side, 11 for bars with gaps, or `WORDY_BARS`. */
  bars: number;
  fault: number;
  lampBar: number;
  lampHours: number;
  address: number;
  model: number;
  groups: number;
  queue: number;
}

/** The width at which each bar has a word over it. */
export const WORDY_BARS = 32;

/** The cursor and the mark. */
export const MARGIN = 3;

const widestOfRoster = new WeakMap<Roster["places"], { name: number; address: number }>();

/** The cells of the longest name and the longest address. */
export function widest(model: Model): { name: number; address: number } {
  const { list, places } = model.roster;
  return widestOfRoster.getOrInsertComputed(places, () => ({
    name: list.reduce((most, state) => Math.max(most, widthOf(nameOf(state, model))), 6),
    address: list.reduce((most, state) => Math.max(most, formatAddress(state).length), 7),
  }));
}

/** Takes each width that fits, the most important first. What is left over goes to the queue. */
export function columnsFor(model: Model): Columns {
  const { width } = model.size;
  const { name, address } = widest(model);
  const wantedWidths: Partial<Columns>[] = [
    { name: Math.min(name, 12), power: 11, fault: 6 },
    { input: 9 },
    { mute: 5 },
    { bars: 6 },
    { lampBar: 4, lampHours: 6 },
    { queue: 4 },
    { name: Math.min(name, 18) },
    { queue: 12 },
    { bars: 11 },
    { lampBar: 8 },
    { name: Math.min(name, 32) },
    { input: 14 },
    { queue: 26 },
    { address: Math.min(address, 28) },
    { model: 20 },
    { queue: 36 },
    { groups: 16 },
    { bars: WORDY_BARS },
    { name: Math.min(name, 48) },
  ];
  const used = (columns: Columns): number =>
    Object.values(columns).reduce((sum, cells) => sum + (cells > 0 ? cells + 1 : 0), MARGIN);
  const none = { input: 0, mute: 0, bars: 0, lampBar: 0, lampHours: 0, address: 0, model: 0 };
  let columns: Columns = { ...none, name: 0, power: 0, fault: 0, groups: 0, queue: 0 };
  for (const wanted of wantedWidths) {
    if (used({ ...columns, ...wanted }) > width) break;
    columns = { ...columns, ...wanted };
  }
  return { ...columns, queue: width - used({ ...columns, queue: 0 }) };
}
