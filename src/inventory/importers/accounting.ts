import { someOf } from "../../text/phrases.ts";
import { findIpAddresses, ipAddressesIn } from "./addresses.ts";
import {
  type Imported,
  type ImportedRow,
  MOST,
  type Reading,
  type Sighting,
  tooLarge,
} from "./row.ts";
import { isSecretHeading } from "./tables/headings.ts";

// Every address in a file is accounted for: it is a row's, or it is listed with its place and a
// reason. Addresses are looked for in the file itself, so that no reader can lose one in silence.

const NO_ROW = "is in no projector's row";
/** The key in front of a value, in JSON, YAML or a line such as "Gateway = ...". */
const KEY_BEFORE = /([\p{L}][\p{L}\p{N} _-]{0,30})["']?[ \t]*[:=][ \t]*\[?["']?[^\s"',;:=]*$/u;
const LOOK_BACK = 60;
const MOST_PLACES = 3;

function reasonUnder(key: string | undefined): Sighting["reason"] {
  if (!key) return NO_ROW;
  return isSecretHeading(key)
    ? null
    : `is under "${key.trim()}", and was not taken for a projector`;
}

/** Every IP address in a text file, by its line. */
export function sightingsInText(original: string, path: string): Sighting[] {
  const isPlain = !/[\uff00-\uffef\p{Cf}]/u.test(original);
  const text = isPlain ? original : original.normalize("NFKC").replace(/\p{Cf}/gu, "");
  const lineEnd = /\r\n?|\n/g;
  const sightings: Sighting[] = [];
  let line = 1;
  let hasEnd = lineEnd.test(text);
  for (const { address, at } of findIpAddresses(text)) {
    for (; hasEnd && lineEnd.lastIndex <= at; hasEnd = lineEnd.test(text)) line++;
    const before = text.slice(Math.max(0, at - LOOK_BACK), at).replace(/https?:\/\/$/, "");
    const key = KEY_BEFORE.exec(before)?.[1];
    const reason = reasonUnder(key);
    if (sightings.push({ place: `line ${line}`, address, reason }) > MOST.addresses) {
      throw tooLarge(path, MOST.addresses, "addresses");
    }
  }
  return sightings;
}

function addressesOf(row: Reading["rows"][number]): string[] {
  if (!("projector" in row)) {
    return [...ipAddressesIn(row.hostText ?? ""), row.hostText?.trim() ?? ""];
  }
  return [row.projector.host, ...ipAddressesIn(row.projector.host)];
}

/** One line for each address and reason, however many rows have the two. */
function describeLeftOut(sightings: readonly Sighting[]): string[] {
  const alike = Map.groupBy(sightings, ({ address, reason }) => `${address} ${reason}`);
  return [...alike].map(([text, same]) =>
    `${someOf(same.map(({ place }) => place), MOST_PLACES)}: ${text}`
  );
}

/** Sets a reader's rows against the addresses that are `inFile`, and lists those that are left. */
export function account(reading: Reading, inFile: readonly Sighting[]): Imported {
  const keyOf = ({ place, address }: Omit<Sighting, "reason">): string => `${address} ${place}`;
  // What the reader knows goes before what is guessed from the text around an address.
  const open = new Map([...inFile, ...reading.sightings ?? []].map((one) => [keyOf(one), one]));
  const places = new Set(open.values().map(({ place }) => place));
  const byAddress = Map.groupBy([...open.values()].reverse(), ({ address }) => address);

  const rows = reading.rows.map((read): ImportedRow => {
    const addresses = addressesOf(read);
    let { place } = read;
    // An entry of JSON or YAML does not know its line, and takes that of its address.
    const unplaced = places.has(place) || /^line \d+$/.test(place)
      ? undefined
      : byAddress.get(addresses[0]!)?.pop();
    if (unplaced) place = `${unplaced.place}, ${place}`;
    const own = addresses.filter((address) =>
      open.delete(keyOf({ place: unplaced?.place ?? place, address }))
    );
    if ("projector" in read) return { place, projector: read.projector };
    const unsaid = own.filter((address) => !read.problem.includes(address));
    return { place, problem: read.problem + (unsaid.length > 0 ? ` (${unsaid.join(", ")})` : "") };
  });
  const left = [...open.values()].filter(({ reason }) => reason !== null);
  return {
    rows,
    warnings: [...new Set(reading.warnings)],
    guesses: [...new Set(reading.guesses)],
    leftOut: describeLeftOut(left),
  };
}
