import * as values from "./values.ts";

/** The typed value of each query. */
export interface Values {
  power: values.Power;
  errors: values.Errors;
  mute: values.Mute;
  lamps: values.Lamp[];
  class: number;
  input: string;
  resolution: string;
  frozen: boolean;
  inputs: string[];
  manufacturer: string;
  model: string;
  deviceName: string;
  otherInfo: string;
  filterHours: number;
  serial: string;
  firmware: string;
  lampModels: string[];
  filterModels: string[];
  recommendedResolution: string;
}

/** The name of a value that a projector can be asked for. */
export type QueryKey = keyof Values;

/** How to ask for one value. "either" is asked as Class 2 where the projector speaks it. */
export interface Query<T> {
  name: string;
  class: 1 | 2 | "either";
  read(text: string): T | undefined;
  /** A command of the same name sets it. */
  isSettable?: boolean;
}

const asText = (text: string): string => text;

/** Every query of Class 1 and Class 2 but INNM, which takes a parameter; most urgent first. */
export const QUERIES: { [K in QueryKey]: Query<Values[K]> } = {
  power: { name: "POWR", class: 1, read: values.readPower, isSettable: true },
  errors: { name: "ERST", class: 1, read: values.readErrors },
  mute: { name: "AVMT", class: 1, read: values.readMute, isSettable: true },
  lamps: { name: "LAMP", class: 1, read: values.readLamps },
  class: { name: "CLSS", class: 1, read: values.readClass },
  input: { name: "INPT", class: "either", read: values.readInput, isSettable: true },
  resolution: { name: "IRES", class: 2, read: values.readResolution },
  frozen: { name: "FREZ", class: 2, read: values.readFlag, isSettable: true },
  inputs: { name: "INST", class: "either", read: values.readInputs },
  manufacturer: { name: "INF1", class: 1, read: asText },
  model: { name: "INF2", class: 1, read: asText },
  deviceName: { name: "NAME", class: 1, read: asText },
  otherInfo: { name: "INFO", class: 1, read: asText },
  filterHours: { name: "FILT", class: 2, read: values.readHours },
  serial: { name: "SNUM", class: 2, read: asText },
  firmware: { name: "SVER", class: 2, read: asText },
  lampModels: { name: "RLMP", class: 2, read: values.readWords },
  filterModels: { name: "RFIL", class: 2, read: values.readWords },
  recommendedResolution: { name: "RRES", class: 2, read: values.readResolution },
};

/** The keys of `QUERIES`, in its order. */
export const QUERY_KEYS = Object.keys(QUERIES) as QueryKey[];
