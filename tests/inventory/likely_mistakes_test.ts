import assert from "node:assert/strict";
import { spansOn } from "../../src/inventory/hours.ts";
import { parseInventory } from "../../src/inventory/mod.ts";

const SCENES = { open: [{ target: "all", power: "on" }], close: [{ target: "all", power: "off" }] };
const parse = ({ projector, hours, ...rest }) =>
  parseInventory(
    JSON.stringify({
      projectors: [{ name: "A", host: "192.0.2.1", ...projector }],
      scenes: SCENES,
      hours: [{ open: "open", closed: "close", week: { daily: "10:00-18:00" }, ...hours }],
      ...rest,
    }),
    "f.json",
  );

Deno.test("a likely mistake keeps its meaning, and a warning says what that is", () => {
  const cases = [
    [
      { hours: { week: { mon: "9:00-5:00" } } },
      /lasts 20 hours.*"09:00-17:00"/,
      ({ hours }) => hours[0].week[0],
      [[540, 1740]],
    ],
    [
      { hours: { timezone: "EST" } },
      /no summer time.*America\/New_York/,
      ({ hours }) => hours[0].timezone,
      "EST",
    ],
    [{ hours: { dates: { "12-24..12-20": null } } }, /nearly the whole year.*"12-20..12-24"/],
    [{ schedule: [{ cron: "0 9 1-7 * MON", scene: "open" }] }, /also on each of those weekdays/],
    [{ gateways: { osc: { listen: 53100, allow: ["192.0.2.21/2"] } } }, /one of every 4 addresses/],
    [
      { alerts: { channels: [{ kind: "teams", url: "https://hooks.slack.com/x" }] } },
      /one for "slack"/,
    ],
    [{
      alerts: {
        channels: [{ kind: "email", url: "smtp://mail.example:465", from: "a@b", to: "a@b" }],
      },
    }, /smtps/],
    [{ hours: { timezone: "Etc/GMT+2" } }, /2 h behind UTC/],
    [{ hours: { open: "close", closed: "open" } }, /changed places/],
    [
      { projector: { groups: "hall, front" } },
      /one group.*\["hall", "front"\]/,
      ({ projectors }) => projectors[0].groups,
      ["hall, front"],
    ],
    [
      { projector: { lampLifeHours: "3.000" } },
      /is 3, .*write 3000/,
      ({ projectors }) => projectors[0].lampLifeHours,
      3,
    ],
    [{ projector: { host: "192.0.2.1O" } }, /looked up as a name/],
    [{ projector: { port: 4532 } }, /Did you mean 4352/],
    [{ projector: { port: 80 } }, /port 80 is usually for web pages/],
    [{ projector: { password: "$PJ_SECRET" } }, /^(?!.*PJ_SECRET).*"passwordEnv"/],
    [{ schedule: [{ cron: "* 8 * * *", scene: "open" }] }, /each minute.*"0 8 \* \* \*"/],
  ];
  for (const [changes, warning, part = () => 0, value = 0] of cases) {
    const { inventory, warnings } = parse(changes);
    assert.equal(warnings.length, 1, String(warning));
    assert.match(warnings[0], warning);
    assert.deepEqual(part(inventory), value);
  }
  const meant = {
    groups: ["hall, front"],
    pollSeconds: "2.500",
    password: "$ecret",
    host: "10.0.0.1.example.org",
  };
  assert.deepEqual(
    parse({ projector: meant, hours: { timezone: "UTC", week: { fri: "10:00-02:00" } } }).warnings,
    [],
  );
});

Deno.test("single days may be exceptions to daily, or be closed, and else may not be given twice", () => {
  const weekOf = (week) =>
    parse({ hours: { week } }).inventory.hours[0].week.map((day) => day[0]?.[0] / 60 || "-").join(
      "",
    );
  assert.equal(weekOf({ mon: "closed", daily: "9-17" }), "-999999");
  assert.equal(weekOf({ daily: "9-17", weekend: "8-12", sun: null }), "999998-");
  assert.equal(weekOf({ "mon-fri": "9-17", wed: "closed" }), "99-99--");
  assert.throws(() => weekOf({ "mon-fri": "9-12", wed: "14-18" }), /wednesday is given twice/);
});

Deno.test("among many dates, each day gets the most specific rule", () => {
  const dates = {
    "12-20..01-06": "1:00-2:00",
    "25.12.": "2:00-3:00",
    "2027-12-01..2027-12-28": "3:00-4:00",
    "03-01..03-05": "5:00-6:00",
  };
  for (let year = 2030; year < 2400; year++) dates[`${year}-12-25`] = "4:00-5:00";
  const [entry] = parse({ hours: { dates } }).inventory.hours;
  const days = [
    "2026-01-06",
    "2026-01-07",
    "2026-03-05",
    "2026-12-20",
    "2026-12-25",
    "2027-12-25",
    "2027-12-29",
    "2222-12-25",
  ];
  assert.deepEqual(days.map((day) => spansOn(entry, Date.parse(day) / 86_400_000)[0][0] / 60), [
    1,
    10,
    5,
    1,
    2,
    3,
    1,
    4,
  ]);
  assert.throws(
    () => parse({ hours: { dates: { ...dates, "01-05..01-09": null } } }),
    /"01-05..01-09" overlaps "12-20..01-06"/,
  );
});
