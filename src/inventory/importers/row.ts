import { PJLINK_PORT } from "../../pjlink/mod.ts";
import { type Address, parseHost, parsePort } from "../../platform/address.ts";
import { causeOf, InputError } from "../../platform/errors.ts";
import type { NewProjector } from "../edits.ts";

/** One row of an imported file: a projector, or why it is none. `place` is such as "line 7". */
export type ImportedRow = { place: string } & ({ projector: NewProjector } | { problem: string });

/** The rows of an imported file, and what is worth saying about it. */
export interface Imported {
  rows: ImportedRow[];
  warnings: string[];
}

/** The row that `read` makes, or the reason that it throws. */
export function rowAt(place: string, read: () => NewProjector): ImportedRow {
  try {
    return { place, projector: read() };
  } catch (error) {
    return { place, problem: causeOf(error) };
  }
}

/** The address in a row's host and port cells. Throws if they hold none. */
export function addressIn(hostCell: string | undefined, portCell: string | undefined): Address {
  if (!hostCell) throw new InputError("it has no address");
  if (/^(tb[acd]|n\.?a\.?|none|null|unknown|dhcp|\p{N}+)$/iu.test(hostCell)) {
    throw new InputError(`"${hostCell}" is not an address`);
  }
  const { host, port = PJLINK_PORT } = parseHost(hostCell);
  if (!portCell) return { host, port };
  // A spreadsheet may have formatted the port as a number: 4,352 or 4352.00.
  const given = parsePort(portCell.replace(/[.,]0{1,2}$/, "").replace(/[,.'\s](?=\d{3}$)/, ""));
  if (given === undefined) {
    throw new InputError(`port "${portCell}" is not a number from 1 to 65535`);
  }
  return { host, port: given };
}
