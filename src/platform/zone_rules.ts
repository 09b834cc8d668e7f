// The system's two ways to describe a time zone: TZif files (RFC 8536), and POSIX's TZ strings.
// The runtime has zones of its own, but they are as old as its build, and it reads neither form.

/** A zone's offset from UTC at an instant. Both are in milliseconds. */
export type Zone = (at: number) => number;

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const NAME = "(?:[A-Za-z]{3,}|<[^>]+>)";
const TIME = "[+-]?\\d+(?::\\d+){0,2}";
const DATE = `(M\\d+\\.\\d\\.\\d|J?\\d+)(?:/(${TIME}))?`;
const TZ_STRING = new RegExp(`^${NAME}(${TIME})(?:(${NAME})(${TIME})?(?:,${DATE},${DATE})?)?$`);

function span(text: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = text.replace(/^[+-]/, "").split(":").map(Number);
  return (text.startsWith("-") ? -1000 : 1000) * (hours * 3600 + minutes * 60 + seconds);
}

/** Midnight of a rule's day, read as UTC. `M3.5.0` is the last Sunday of March. */
function dayOfRule(rule: string, year: number): number {
  const number = Number(rule.replace("J", ""));
  if (rule.startsWith("J")) {
    return number < 60 ? Date.UTC(year, 0, number) : Date.UTC(year, 2, number - 59);
  }
  if (!rule.startsWith("M")) return Date.UTC(year, 0, number + 1);
  const [month = 1, week = 1, weekday = 0] = rule.slice(1).split(".").map(Number);
  const first = Date.UTC(year, month - 1, 1);
  const day = first + ((weekday - new Date(first).getUTCDay() + 7) % 7 + 7 * (week - 1)) * DAY;
  return day >= Date.UTC(year, month, 1) ? day - 7 * DAY : day;
}

/** The zone of a string such as `JST-9` or `CET-1CEST,M3.5.0,M10.5.0/3`; undefined if it is none. */
export function parseTzString(text: string): Zone | undefined {
  const [
    ,
    west,
    summerName,
    summerWest,
    from = "M3.2.0",
    fromTime = "2",
    to = "M11.1.0",
    toTime = "2",
  ] = TZ_STRING.exec(text) ?? [];
  if (west === undefined) return undefined;
  const winter = 0 - span(west);
  if (!summerName) return () => winter;
  const summer = summerWest === undefined ? winter + HOUR : 0 - span(summerWest);
  return (at) => {
    const year = new Date(at + winter).getUTCFullYear();
    const start = dayOfRule(from, year) + span(fromTime) - winter;
    const end = dayOfRule(to, year) + span(toTime) - summer;
    // South of the equator, summer runs over New Year.
    const isSummer = start < end ? at >= start && at < end : at >= start || at < end;
    return isSummer ? summer : winter;
  };
}

/** The zone in a TZif file of version 2 or later; undefined if it is none. */
export function parseTzif(bytes: Uint8Array): Zone | undefined {
  const text = (from: number, to?: number): string =>
    new TextDecoder().decode(bytes.subarray(from, to));
  if (!/^TZif[2-9]/.test(text(0, 5))) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const blockAt = (
    start: number,
    timeSize: number,
  ): { count: number; data: number; end: number } => {
    const [utc = 0, standard = 0, leaps = 0, count = 0, types = 0, characters = 0] = Array.from(
      { length: 6 },
      (_, index) => view.getUint32(start + 20 + 4 * index),
    );
    const size = count * (timeSize + 1) + types * 6 + characters + leaps * (timeSize + 4);
    return { count, data: start + 44, end: start + 44 + size + standard + utc };
  };
  const { count, data, end } = blockAt(blockAt(0, 4).end, 8);
  const offsetOf = (type: number): number => 1000 * view.getInt32(data + 9 * count + 6 * type);
  const changes = Array.from({ length: count }, (_, index) => ({
    at: 1000 * Number(view.getBigInt64(data + 8 * index)),
    offset: offsetOf(view.getUint8(data + 8 * count + index)),
  }));
  const initial = offsetOf(0);
  const future = parseTzString(text(end).trim());
  const lastChangeAt = changes.at(-1)?.at ?? -Infinity;
  return (at) => {
    if (future && at >= lastChangeAt) return future(at);
    return changes.findLast((change) => change.at <= at)?.offset ?? initial;
  };
}
