import * as v from "valibot";

const text = v.optional(v.pipe(v.string(), v.maxLength(1024)));

/** The schema of what a unit is known by. */
export const UNIT = v.object({ serial: text, manufacturer: text, model: text, deviceName: text });

/** One physical projector, whatever its address: by its serial, else by maker, model and own name. */
export type Unit = v.InferOutput<typeof UNIT>;

/** The answers that tell a unit which has no serial. */
export const DESCRIPTION = ["manufacturer", "model", "deviceName"] as const;

/** Whether enough is known of a unit to know it again. */
export function isComplete(unit: Unit): boolean {
  return !!unit.serial || DESCRIPTION.every((key) => unit[key] !== undefined);
}

/** Whether two are certainly not the same unit. What is not known of both does not count. */
export function areDifferent(a: Unit, b: Unit): boolean {
  if (a.serial && b.serial) return a.serial !== b.serial;
  return DESCRIPTION.some((key) =>
    a[key] !== undefined && b[key] !== undefined && a[key] !== b[key]
  );
}

/** Whether two are certainly the same unit, as far as a unit can tell. */
export function areSame(a: Unit, b: Unit): boolean {
  if (a.serial || b.serial) return a.serial === b.serial;
  return isComplete(a) && isComplete(b) && !areDifferent(a, b);
}

/** A unit in words, such as "Acme PX 100, serial AC100001". */
export function describeUnit({ serial, manufacturer, model, deviceName }: Unit): string {
  const own = serial ? `serial ${serial}` : deviceName && `"${deviceName}"`;
  return [[manufacturer, model].filter(Boolean).join(" "), own].filter(Boolean).join(", ");
}

/** Whether a serial is the one that somebody typed. Letter case does not count. */
export function isSameSerial(read: string, typed: string): boolean {
  return read.trim().toUpperCase() === typed.toUpperCase();
}
