import assert from "node:assert/strict";
import { shouldBe } from "../../src/automation/should_be.ts";

const at = (time, day = "02") => Date.parse(`2026-06-${day}T${time}Z`);
const now = at("15:00");
const period = { isOpen: true, since: at("10:00"), until: at("18:00") };
const entry = { name: "Galleries", timezone: "UTC" };
const hours = { entry, period, wantsOn: true, words: "open until 18:00" };
const override = { at: at("14:02"), until: period.until, by: "stage", power: false };
const special = { ...hours, period: { ...period, until: at("23:00"), special: { by: "stage" } } };
const decide = (facts) => Object.values(shouldBe({ now, hours, ...facts })).join(" | ");

Deno.test("the first row that fits decides", () => {
  const facts = {
    hold: { by: "stage", until: at("22:00"), note: "Gala" },
    countdown: { kind: "idle", minutes: 30, endsAt: now },
    override,
    hours: special,
  };
  const answers = [decide(facts)];
  for (const taken of ["hold", "countdown", "override", "hours"]) {
    delete facts[taken];
    answers.push(decide(facts));
  }
  assert.deepEqual([...answers, decide({ hours: undefined })], [
    "hold | left alone | held by stage until 22:00: Gala",
    "countdown | off | no signal for 30 minutes",
    "override | left alone | switched off by stage at 14:02",
    "special-hours | scene | opened by stage until 23:00",
    "hours | scene | Galleries, open until 18:00",
    "no-hours | left alone | it has no hours",
  ]);
});

Deno.test("a fact that is over, or agrees with the hours, decides nothing", () => {
  for (
    const facts of [
      { hold: { by: "stage", until: now, note: null } },
      { countdown: { kind: "after-hours", minutes: 30, endsAt: now + 1 } },
      { override: { ...override, power: true } },
      { override: { ...override, at: at("09:00"), until: at("10:00") } },
      { override, hours: { ...hours, wantsOn: undefined } },
      { hours: { ...hours, period: { ...period, special: { by: null } } } },
    ]
  ) {
    assert.equal(
      decide(facts),
      "hours | scene | Galleries, open until 18:00",
      JSON.stringify(facts),
    );
  }
});

Deno.test("an override outlasts an edit of the hours, and where there is no boundary lasts a day", () => {
  const moved = { ...hours, period: { ...period, since: at("14:30") } };
  assert.match(decide({ override, hours: moved }), /^override/);
  const lengthened = { ...hours, period: { ...period, until: at("22:00") } };
  assert.match(decide({ override, hours: lengthened, now: at("19:00") }), /^override/);
  const endless = { ...hours, period: { isOpen: true, since: -Infinity, until: Infinity } };
  assert.match(decide({ override, hours: endless, now: at("14:01", "03") }), /at Tue 14:02$/);
  assert.match(decide({ override, hours: endless, now: at("14:02", "03") }), /^hours/);
  const longWeekend = { ...hours, period: { ...period, until: at("18:00", "05") } };
  assert.match(decide({ override, hours: longWeekend, now: at("12:00", "05") }), /^override/);
});

Deno.test("a change that no command explains says so", () => {
  assert.match(
    decide({ override: { at: at("14:02"), until: period.until, by: null } }),
    /switched off by a remote control, or by itself, at 14:02$/,
  );
});
