import { type Alert, hasChanged } from "./alert.ts";
import { type AlertRecord, lastEventIn } from "./record.ts";

// The third stage of alerts: what one recipient has not been told.

/** What a recipient knows: the troubles that it takes to stand, and the events up to a number. */
export interface Knowledge {
  told: Map<string, Alert>;
  lastEvent: number;
}

/** The troubles and events as they are, with which a recipient's knowledge is compared. */
export interface CurrentAlerts {
  standing: ReadonlyMap<string, Alert>;
  ended: ReadonlyMap<string, Alert>;
  record: AlertRecord;
  now: number;
}

/** An alert that is yet to be told. It has a key if it is a trouble, and none if it is an event. */
export interface Item {
  key?: string;
  alert: Alert;
}

/** The events that a recipient has not heard of, and the troubles that have begun or ended since. */
export function untoldTo({ told, lastEvent }: Knowledge, current: CurrentAlerts): Item[] {
  const { standing, ended, record, now } = current;
  const items: Item[] = record.value.events.filter(({ number }) => number > lastEvent)
    .map(({ alert }) => ({ alert }));
  for (const [key, alert] of standing) {
    const known = told.get(key);
    if (!known || hasChanged(known, alert)) items.push({ key, alert });
  }
  for (const [key, alert] of told) {
    if (standing.has(key)) continue;
    // Version 0.2.0 did not store how a trouble ended.
    const end = ended.get(key) ?? { ...alert, state: "clear", at: new Date(now).toISOString() };
    items.push({ key, alert: end });
  }
  return items;
}

/** Returns a function that records these items as told. Call it once they have been delivered. */
export function receiptFor(items: readonly Item[], record: AlertRecord): (who: Knowledge) => void {
  const lastEvent = lastEventIn(record);
  return (who) => {
    who.lastEvent = lastEvent;
    for (const { key, alert } of items) {
      if (key === undefined) continue;
      if (alert.state === "begin") who.told.set(key, alert);
      else who.told.delete(key);
    }
  };
}
