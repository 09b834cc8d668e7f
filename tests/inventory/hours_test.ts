import assert from "node:assert/strict";
import { agendaOf } from "../../src/automation/agenda.ts";
import { describeHours } from "../../src/console/views/hours.ts";
import { parseInventory } from "../../src/inventory/mod.ts";

function parse(rest, options) {
  const projectors = [{ name: "A", host: "a" }, { name: "B", host: "b" }];
  const scenes = {
    on: { target: "A", power: "on" },
    off: { target: "A", power: "off" },
    all: { target: "all", power: "on" },
  };
  return parseInventory(JSON.stringify({ projectors, scenes, ...rest }, null, 1), "f", options);
}
const entry = (rest) => ({ name: "G", timezone: "UTC", open: "on", closed: "off", ...rest });
const read = (rest) => parse({ hours: [entry(rest)] }).inventory;

function boundaries(rest, from, days) {
  const start = Date.parse(from);
  return agendaOf(read(rest), start, start + days * 86_400_000, 99)
    .map(({ at, scene }) => `${new Date(at).toISOString().slice(5, 16)} ${scene}`).join(", ");
}

Deno.test("weekdays, several spans, past midnight and lead time", () => {
  const week = { "Fri": "10:00–18:00", "sat,sun": ["10:00-13:00", "14:00 - 1:00"] };
  assert.equal(
    boundaries({ week, leadMinutes: 10 }, "2026-06-04", 3.1),
    "06-05T09:50 on, 06-05T18:00 off, 06-06T09:50 on, 06-06T13:00 off, 06-06T13:50 on, 06-07T01:00 off",
  );
});

Deno.test("a date replaces its weekday, and the most specific date wins", () => {
  const dates = {
    "12-24..01-01": null,
    "12-28": "11:00-12:00",
    "2026-12-30..2026-12-31": "09:00-10:00",
    "2026-12-31": "10:00-14:00",
  };
  assert.equal(
    boundaries({ week: { "sat-fri": "10:00-18:00" }, dates }, "2026-12-24", 9.5),
    "12-28T11:00 on, 12-28T12:00 off, 12-30T09:00 on, 12-30T10:00 off, 12-31T10:00 on, 12-31T14:00 off, 01-02T10:00 on",
  );
});

Deno.test("whole days in a row have no boundary, and neither has a lead that reaches back", () => {
  assert.equal(
    boundaries({ week: { "mon-wed": "00:00-24:00" } }, "2026-05-31", 7),
    "06-01T00:00 on, 06-04T00:00 off",
  );
  assert.equal(boundaries({ week: { daily: "00:00-24:00" } }, "2026-05-31", 400), "");
  const week = { mon: ["10:00-12:00", "12:10-14:00"] };
  assert.equal(
    boundaries({ week, leadMinutes: 15 }, "2026-06-01", 1),
    "06-01T09:45 on, 06-01T14:00 off",
  );
  assert.equal(
    boundaries({ dates: { "02-29": "10:00-11:00" } }, "2026-06-01", 700),
    "02-29T10:00 on, 02-29T11:00 off",
  );
});

Deno.test("hours keep to the wall clock when it changes", () => {
  const rest = { timezone: "Europe/Berlin", week: { sat: "20:00-02:30" } };
  assert.equal(boundaries(rest, "2026-03-28", 2), "03-28T19:00 on, 03-29T01:30 off");
  assert.equal(boundaries(rest, "2026-10-24", 2), "10-24T18:00 on, 10-25T00:30 off");
});

Deno.test("the header's words", () => {
  const [hours] = read({ week: { "tue-fri": "10:00-18:00" }, leadMinutes: 10 }).hours;
  assert.deepEqual(
    ["02T09:55", "02T12:00", "06T12:00"].map((time) =>
      describeHours(hours, { info: {}, now: Date.parse(`2026-06-${time}Z`) })
    ),
    ["G opening at 10:00", "G open until 18:00", "G closed until Tue 10:00"],
  );
});

Deno.test("each mistake in hours has its place and its cause", () => {
  for (
    const [rest, cause] of [
      [{ week: { mon: ["10:00-13:00", "12:00-14:00"] } }, "10:00-13:00 and 12:00-14:00 overlap"],
      [
        { week: { sun: "20:00-02:00", mon: "01:00-03:00" } },
        "on sunday, a span until 02:00 overlaps",
      ],
      [{ week: { "mon-fri": "10:00-11:00", wed: "12:00-13:00" } }, "wednesday is given twice"],
      [{ week: { "mon-fry": "10:00-11:00" } }, '"fry" is not a day'],
      [{ week: { mon: "10:00-25:00" } }, '"10:00-25:00" is not a span'],
      [{ week: { mon: 10 } }, "this is not a span"],
      [{ week: { mon: "10:00-10:00" } }, "ends as it begins"],
      [{ week: "10:00-18:00" }, '"week" must look like'],
      [{ dates: { "2027-02-29": null } }, '"2027-02-29" is not a date that exists'],
      [{ dates: { "2026-08-14..2026-08-01": null } }, "ends before it begins"],
      [{ dates: { "08-01..08-14": null, "08-10..08-20": null } }, 'overlaps "08-01..08-14"'],
      [
        { week: { sat: "20:00-02:00" }, dates: { "2026-06-07": "01:00-05:00" } },
        "overlaps the next day's",
      ],
      [{ week: { mon: null }, open: "onn" }, 'Did you mean "on"'],
      [{ week: { mon: null }, timezone: "Berlin" }, "is not a time zone"],
      [{}, '"week" is missing'],
    ]
  ) {
    assert.throws(
      () => read(rest),
      ({ message }) => /^f:\d+:\d+: hours "G": /.test(message) && message.includes(cause),
      cause,
    );
  }
  const week = { mon: "10:00-11:00" };
  assert.throws(
    () => parse({ hours: [entry({ week }), entry({ week, name: "H", open: "all" })] }),
    /"A" is under "G" too/,
  );
});

Deno.test("a cron pattern that will surprise is warned of, with when it runs", () => {
  const warningOf = (cron, except) =>
    parse({ schedule: [{ cron, scene: "on", except }] }).warnings.join();
  assert.match(
    warningOf("30 8 * * * *"),
    /the first is seconds: it will run at \S+ \d\d:08:30, then \S+ \d\d:08:30$/,
  );
  assert.match(warningOf("0 9 25 12 *", "12-25"), /will never run/);
  assert.equal(warningOf("30 8 * * *"), "");
});

Deno.test("a channel's mistakes are named, and its address is not", () => {
  for (
    const [channel, cause] of [
      [{ kind: "pager", url: "http://x/secret" }, /"kind" must be one of slack/],
      [{ kind: "slack" }, /"url" is missing/],
      [{ kind: "slack", url: "hooks.secret" }, /must be an http/],
      [
        { kind: "slack", urlEnv: "https://x/secret" },
        /must be the name of an environment variable/,
      ],
      [
        { kind: "email", url: "smtp://secret", from: "a@b", to: ["a@b\r\nBcc: c@d"] },
        /"to" must be a mail address/,
      ],
      [{ kind: "ntfy", url: "http://x/secret", targets: ["@none"] }, /No projector matches/],
    ]
  ) {
    assert.throws(
      () => parse({ alerts: { channels: [channel] } }),
      ({ message }) => cause.test(message) && !/secret/.test(message),
    );
  }
});

Deno.test("where wrong entries are tolerated, each costs one projector", () => {
  const projectors = [{ name: "A", host: "a" }, { name: "B", host: "1.2.3" }, {
    name: "a",
    host: "c",
  }, 7];
  const { inventory, warnings } = parse({ projectors }, { tolerates: "entries" });
  assert.deepEqual(inventory.projectors.map(({ name, problem }) => [name, !!problem]), [
    ["A", false],
    ["B", true],
    ["projector 3 (wrong entry)", true],
    ["projector 4 (wrong entry)", true],
  ]);
  assert.equal(warnings.length, 3);
});
