import { resolve } from "node:path";
import { TRAFFIC_SIGNS, type TrafficEntry } from "../../fleet/mod.ts";
import { causeOf, InputError } from "../../platform/errors.ts";
import { stateFolder } from "../../platform/folders.ts";
import { counted, dateAndTime, dayOf, preciseTime } from "../../text/phrases.ts";
import { printable } from "../../text/printable.ts";

function lineOf({ at, projector, kind, text, ms, remark }: TrafficEntry): string {
  const rest = [ms !== undefined && `${ms} ms`, remark].filter(Boolean).join("  ");
  const time = `${dayOf(at)} ${preciseTime(at)}`;
  const line = `${time}  ${projector} ${TRAFFIC_SIGNS[kind]} ${text}  ${rest}`;
  return `${printable(line.trimEnd())}\n`;
}

/** Writes traffic to a new file, here or else in the state folder, and says where it went. */
export function saveTraffic(entries: readonly TrafficEntry[], now: number): string {
  const name = `pjconsole-traffic-${dateAndTime(now).replace(/[-:]/g, "").replace(" ", "-")}`;
  const text = entries.map(lineOf).join("");
  let cause = "";
  for (const folder of [".", stateFolder()]) {
    for (let count = 1;; count++) {
      try {
        const path = resolve(folder, `${name}${count > 1 ? `-${count}` : ""}.log`);
        Deno.writeTextFileSync(path, text, { createNew: true });
        return `Saved ${counted(entries.length, "line")} to ${path}`;
      } catch (error) {
        if (error instanceof Deno.errors.AlreadyExists) continue;
        if (error instanceof Deno.errors.NotCapable) {
          throw new InputError(
            "This demo may write no files. The installed program saves the traffic.",
          );
        }
        cause = causeOf(error);
        break;
      }
    }
  }
  throw new InputError(`Cannot save the traffic here, nor in ${stateFolder()}: ${cause}`);
}
