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

/** The most that an archive or a workbook may unpack to. */
export const MOST_UNPACKED_MIB = 64;

export function refusal(path: string, cause: string): InputError {
  return new InputError(`Cannot import ${path}: ${cause}`);
}

/** The refusal of a file that is `what`, with a list of what is taken. */
export function unknownFormat(path: string, what: string): InputError {
  return refusal(
    path,
    `its format is unknown: it is ${what}.\nImport takes CSV, TSV, .xlsx, a list of addresses, a JSON or YAML list, ` +
      "a Companion export, Home Assistant's YAML or config entries, and OpenLP's projector.sqlite.",
  );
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
