import { PJLINK_PORT } from "../../../pjlink/mod.ts";
import { foldLabel } from "../../../text/names.ts";
import { ipAddressesIn, isDash, isNoDevice, looksLikeAddress, portIn } from "../addresses.ts";
import type { ImportChoices } from "../choices.ts";
import { isWordForProjector } from "./devices.ts";
import { type Field, FIELDS, isHostNameHeading, type Meaning, meaningOf } from "./headings.ts";
import { isRemarkOnPassword, looksLikePassword } from "./passwords.ts";
import { isBlank, type Table, valuesOf } from "./table.ts";

// Which column of a table becomes what. Content and heading decide together, or nothing is decided.

/** The columns of each field. A row's value is in the first of them that it does not leave blank. */
export type Layout = Partial<Record<Field, number[]>>;

/** Several columns could be a field. With `orNone`, it could also be none of them. */
export interface Doubt {
  field: Field;
  columns: number[];
  orNone: boolean;
}

interface Column extends Meaning {
  index: number;
  heading: string;
  values: string[];
  /** Higher is likelier to be the projector's own. */
  rank: number;
}

/** The best columns for a field. More than one is a doubt, and so is one that `isUnsure`. */
interface Candidates {
  best: Column[];
  isUnsure?: boolean;
}

const RANKS = { ours: 3, plain: 2, unknown: 1, other: 0 };
/** A hidden column loses to any that is shown. */
const HIDDEN_RANK = 0.5;
const MOST_COLUMNS = 200;
const LOWEST_USUAL_PORT = 1024;

/** The place of a column that is named by its heading, its number or its letters. */
export function findColumn({ headings, offset = 0 }: Table, name: string): number | undefined {
  const byHeading = headings.findIndex((heading) => foldLabel(heading) === foldLabel(name));
  if (byHeading >= 0) return byHeading;
  const letters = /^[A-Z]$/.test(name) ? name.charCodeAt(0) - "A".charCodeAt(0) + 1 : NaN;
  const column = (/^\d{1,3}$/.test(name) ? Number(name) : letters) - 1 - offset;
  return column >= 0 && (headings.length === 0 || column < headings.length) ? column : undefined;
}

function columnsOf(table: Table): Column[] {
  const widest = table.rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  return Array.from(
    { length: Math.min(MOST_COLUMNS, table.headings.length || widest) },
    (_, index) => {
      const heading = table.headings[index] ?? "";
      const meaning = meaningOf(heading);
      const isHidden = table.hiddenColumns?.has(index) && meaning.owner !== "other";
      const rank = isHidden ? HIDDEN_RANK : RANKS[meaning.owner];
      return { ...meaning, index, heading, values: valuesOf(table, index), rank };
    },
  );
}

/** Those of some columns that do best by a measure. */
function bestBy(columns: readonly Column[], measure: (column: Column) => number): Column[] {
  const scores = columns.map(measure);
  const most = Math.max(...scores);
  return columns.filter((_, index) => scores[index] === most);
}

function ipAddressesOf({ values }: Column): string[] {
  return values.flatMap((value) => ipAddressesIn(value)[0] ?? []);
}

function hostCandidates(columns: readonly Column[]): Candidates {
  const holdsAddresses = (column: Column): boolean => {
    const count = column.values.filter(looksLikeAddress).length;
    if (column.field === "host") {
      return count > 0 || (isHostNameHeading(column.heading) && column.values.length > 0);
    }
    const isFree = column.field === undefined || column.field === "name";
    return isFree && count > 0 && count >= column.values.length / 2;
  };
  const own = columns.filter(({ owner }) => owner !== "other");
  let best = own.filter(holdsAddresses);
  // Such a column's cells are then listed one by one, each with what is wrong with it.
  if (best.length === 0) {
    const headed = bestBy(own.filter(({ field }) => field === "host"), ({ rank }) => rank);
    return { best: bestBy(headed, ({ order }) => -order).slice(0, 1) };
  }
  // A gateway is the same in each row, and a mask is no device's.
  best = bestBy(best, (column) => {
    const distinct = new Set(
      column.values.filter((value) => !ipAddressesIn(value).some(isNoDevice)),
    );
    return Math.min(2, distinct.size) + Number(column.values.length === 1);
  });
  best = bestBy(best, ({ field, rank }) => field === "host" ? rank : Math.min(rank, RANKS.unknown));
  // Numbers go before names, and IPv4 before IPv6, as two ways to say the same.
  best = bestBy(best, (column) => {
    const addresses = ipAddressesOf(column);
    return Number(addresses.length > 0) + Number(addresses.some((one) => !one.includes(":")));
  });
  return { best };
}

function portCandidates(
  columns: readonly Column[],
  all: readonly Column[],
  host: number,
): Candidates {
  const ports = ({ values }: Column): (number | undefined)[] =>
    values.filter((value) => !isDash(value)).map(portIn);
  const isUsual = (column: Column): boolean =>
    ports(column).some((port) => port !== undefined && port >= LOWEST_USUAL_PORT);
  const isPjlink = (column: Column): boolean => ports(column).includes(PJLINK_PORT);
  const unheaded = columns.filter((one) =>
    one.heading === "" && one.index === host + 1 && isPjlink(one)
  );
  const headed = columns.filter(({ field, owner }) => field === "port" && owner !== "other");
  const namesSwitch = all.some(({ heading }) => /switch|patch|vlan|スイッチ/i.test(heading));
  // Wall sockets have large numbers too, but no two rows have the same.
  const areSockets = (one: Column): boolean =>
    namesSwitch && !isPjlink(one) && one.values.length > 1 &&
    new Set(one.values).size === one.values.length;
  const likely = [
    ...headed.filter((one) => one.owner === "ours" || (isUsual(one) && !areSockets(one))),
    ...unheaded,
  ];
  if (likely.length > 0) {
    return { best: bestBy(bestBy(likely, ({ rank }) => rank), (one) => Number(isPjlink(one))) };
  }
  // Small numbers are those of a switch's sockets, which is sure if the table names the switch.
  const numbered = headed.filter((one) => ports(one).some((port) => port !== undefined));
  return { best: namesSwitch ? [] : numbered, isUnsure: true };
}

function passwordCandidates(columns: readonly Column[]): Candidates {
  const headed = columns.filter(({ field, owner }) => field === "password" && owner !== "other");
  // An empty column for PJLink says that there is no such password.
  const ours = headed.filter(({ owner }) => owner === "ours");
  const usable = ours.length > 0 ? ours : headed.filter(({ values }) => values.length > 0);
  const isForPjlink = ({ heading }: Column): number => Number(/pj\W*link/i.test(heading));
  const best = bestBy(bestBy(usable, ({ rank }) => rank), isForPjlink);
  // Beside "Password", a column that is headed "PJLink" alone may hold the password for that.
  const rival = ours.length === 0 && best.length > 0 &&
    columns.find(({ heading, values }) =>
      foldLabel(heading) === "pjlink" &&
      values.some((value) =>
        value.length > 4 && !isRemarkOnPassword(value) &&
        !/^(class|enabled|disabled|true|false)/i.test(value)
      )
    );
  if (rival) return { best: [...best, rival], isUnsure: true };
  return { best, isUnsure: best[0]?.owner === "unknown" };
}

/** A column that says "Projector" in some rows gives each row's kind, whatever its heading. */
function typeByContent(columns: readonly Column[], all: readonly Column[]): Column[] {
  const hasRooms = all.some(({ field }) => field === "room");
  return columns.filter(({ field, heading, values }) =>
    heading !== "" &&
    (field === undefined ||
      (field === "name" && hasRooms && /^(device|gerät)$/i.test(heading.trim()))) &&
    [...new Set(values)].some(isWordForProjector)
  ).slice(0, 1);
}

/** A column of text without a known heading, which names each row if nothing else does. */
function nameByContent(columns: readonly Column[], host: number, hasHeadings: boolean): Column[] {
  const free = columns.filter(({ field, owner, values }) =>
    (field === undefined || field === "name" || field === "host") && owner !== "other" &&
    values.length > 0
  );
  const isText = (column: Column): boolean =>
    column.values.some((value) => /\D/.test(value)) && ipAddressesOf(column).length === 0;
  // What follows the address and a name may be a password, so the name is never looked for there.
  const before = free.filter(({ index }) =>
    index < host && ipAddressesOf(columns.find((one) => one.index === index)!).length === 0
  );
  const [second, third] = [1, 2].map((place) => free.find(({ index }) => index === place));
  const isName = (one: Column): boolean =>
    ipAddressesOf(one).length === 0 && !one.values.some(looksLikePassword);
  const isPhrase = (one: Column): boolean => one.values.some((value) => /\S \S/.test(value));
  let next = host === 0 && !hasHeadings ? second : undefined;
  if (next && !isName(next)) next = third && isName(third) && isPhrase(third) ? third : undefined;
  const hostName = free.find((one) =>
    one.field === "host" && isHostNameHeading(one.heading) && isText(one)
  );
  const [best] = [before.find(isText), hostName, next, hasHeadings ? undefined : before[0]].filter(
    Boolean,
  );
  return best ? [best] : [];
}

/** Whether no row has a value in both columns, as where some entries say "ip" and others "host". */
function areApart({ rows }: Table, a: number, b: number): boolean {
  return rows.every(({ cells }) => isBlank(cells[a]) || isBlank(cells[b]));
}

/** The layout of a table, or the first doubt about it. `choices` go before all that is guessed. */
export function chooseLayout(table: Table, choices: ImportChoices): Layout | Doubt {
  const all = columnsOf(table);
  const layout: Layout = {};
  for (const { field, column } of choices.columns ?? []) {
    const index = column === "" ? undefined : findColumn(table, column);
    if (index !== undefined && !layout[field]?.length) layout[field] = [index];
    if (column === "") layout[field] ??= [];
  }
  const free = (): Column[] =>
    all.filter(({ index }) => !Object.values(layout).flat().includes(index));
  const headed = (field: Field): Column[] =>
    free().filter((one) => one.field === field && (one.owner === "ours" || one.owner === "plain"))
      .sort((a, b) => b.rank - a.rank || a.order - b.order);
  const candidatesFor = (field: Field): Candidates => {
    if (field === "host") return hostCandidates(free());
    if (field === "port") return portCandidates(free(), all, layout.host![0] ?? -1);
    if (field === "password") return passwordCandidates(free());
    if (field === "type" && headed(field).length === 0) return { best: typeByContent(free(), all) };
    return { best: headed(field).slice(0, 1) };
  };

  for (const field of new Set<Field>(["host", ...FIELDS])) {
    if (layout[field]) continue;
    const { best, isUnsure } = candidatesFor(field);
    const [first, ...rivals] = best.map(({ index }) => index);
    if (field === "host" && first === undefined) return { host: [] };
    if (first === undefined) continue;
    if (isUnsure || !rivals.every((rival) => areApart(table, first, rival))) {
      return { field, columns: [first, ...rivals], orNone: field !== "host" };
    }
    const spares = headed(field).filter(({ index, heading }) =>
      index !== first && !table.hiddenColumns?.has(index) &&
      (areApart(table, first, index) || (field === "host" && isHostNameHeading(heading)))
    );
    const mayFillIn = field !== "port" && field !== "password" || best[0]!.values.length > 0;
    layout[field] = [
      ...new Set([first, ...rivals, ...mayFillIn ? spares.map(({ index }) => index) : []]),
    ];
  }
  if (!layout.name && !layout.room) {
    const [host = -1] = layout.host!;
    const unused = all.filter(({ index }) =>
      free().some((one) => one.index === index) || layout.host!.indexOf(index) > 0
    );
    layout.name = nameByContent(unused, host, table.headings.length > 0).map(({ index }) => index);
  }
  return layout;
}
