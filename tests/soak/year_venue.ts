import { HOUR, MINUTE } from "../support/hub_rig.ts";

// The venue of the simulated year, and its hours as instants, worked out apart from the program.

const ZONE = "Europe/Berlin";
const LEAD_MS = 10 * MINUTE;
const HOLIDAYS = ["03-31", "05-01", "12-25"];
const inGroups = (...groups) => ({ groups });

export const POLL_MS = MINUTE;
export const MEMBERS = [
  { config: inGroups("galleries", "cinema") },
  { config: inGroups("galleries"), quirks: ["slow-start"], warmUpMs: 30_000 },
  {
    config: inGroups("galleries"),
    quirks: ["deaf-after-power", "standby-busy"],
    coolDownMs: 90_000,
  },
  { config: inGroups("galleries"), class: 1, quirks: ["no-transitions", "refuses-repeat"] },
  { config: inGroups("lobby"), warmUpMs: 20_000 },
];
export const INVENTORY = {
  defaults: { pollSeconds: POLL_MS / 1000, staggerSeconds: 3 },
  scenes: {
    open: { target: "@galleries", power: "on", input: "31", mute: false },
    close: { target: "@galleries", power: "off" },
    lobby: { target: "@lobby", power: "on", input: "31" },
    pause: { target: "@cinema", power: "off" },
    resume: { target: "@cinema", power: "on" },
  },
  schedule: [
    { cron: "0 12 * * *", scene: "pause", timezone: ZONE },
    { cron: "30 12 * * *", scene: "resume", timezone: ZONE },
  ],
  hours: [{
    name: "Galleries",
    timezone: ZONE,
    open: "open",
    closed: "close",
    week: { "tue-fri": "10:00-18:00", "sat,sun": ["10:00-13:00", "14:00-04:00"] },
    dates: Object.fromEntries(HOLIDAYS.map((date) => [date, null])),
    leadMinutes: LEAD_MS / MINUTE,
  }, { name: "Lobby", open: "lobby", week: { daily: "00:00-24:00" } }],
};

const localAt = (at) =>
  Temporal.Instant.fromEpochMilliseconds(Math.floor(at)).toZonedDateTimeISO(ZONE);

/** The openings of one date, from and to these hours of it. */
function openingsOn(date, hours) {
  const at = (hours) =>
    date.toPlainDateTime().add({ hours }).toZonedDateTime(ZONE).epochMilliseconds;
  return hours.map(([from, to]) => ({
    date: date.toString(),
    since: at(from) - LEAD_MS,
    until: at(to),
  }));
}

/** The galleries' openings, which edits and people change as the year goes on. */
export class Calendar {
  constructor(first, days) {
    this.openings = Array.from(
      { length: days },
      (_, day) => Temporal.PlainDate.from(first).add({ days: day }),
    )
      .filter((date) => date.dayOfWeek !== 1 && !HOLIDAYS.includes(date.toString().slice(5)))
      .flatMap((date) => openingsOn(date, date.dayOfWeek < 6 ? [[10, 18]] : [[10, 13], [14, 28]]));
  }

  /** The period at a time. `opening` is the last that has begun, and `next` the one after it. */
  periodAt(at) {
    const index = this.openings.findLastIndex(({ since }) => since <= at);
    const [opening, next] = this.openings.slice(index, index + 2);
    const isOpen = at < opening.until;
    return { isOpen, since: isOpen ? opening.since : opening.until, opening, next };
  }

  /** Gives the third day from `now` other hours, and returns its date. */
  shorten(now) {
    const date = localAt(now + 72 * HOUR).toPlainDate();
    this.openings = this.openings.filter((opening) => opening.date !== date.toString())
      .concat(openingsOn(date, [[11, 15]])).sort((a, b) => a.since - b.since);
    return date.toString();
  }
}

/** The power that the schedule may be giving the cinema at a time; undefined if it gives none. */
export function scheduledPower(at) {
  const { hour, minute } = localAt(at);
  return hour === 12 && minute % 30 < 9 ? minute >= 30 : undefined;
}
