import assert from "node:assert/strict";
import { clockText, parseTimeRange } from "../../src/text/time/clock_times.ts";
import { parseDateRanges } from "../../src/text/time/dates.ts";
import { doubtAboutSpan, parseSpan } from "../../src/text/time/spans.ts";
import { parseWeekdays } from "../../src/text/time/weekdays.ts";
import {
  parseLength,
  parsePeriod,
  parseUntil,
  parseWhen,
  wordsOfLength,
} from "../../src/text/time/when.ts";

/** Each key is a result, and its value what may be typed for it. A refusal is a pattern and a text. */
function check(read, results, refusals = []) {
  for (const [result, texts] of Object.entries(results)) {
    for (const text of texts) assert.equal(String(read(text)), result, text);
  }
  for (const [text, cause] of refusals) assert.throws(() => read(text), cause, text);
}

Deno.test("opening times are taken as they are typed", () => {
  const read = (text) => {
    const { start, end, doubt } = parseTimeRange(text);
    return `${clockText(start)}+${(end - start) / 60}${doubt ? "?" : ""}`;
  };
  check(read, {
    "09:00+8": [
      "9-17",
      "9am-5pm",
      "9 a.m. to 5 p.m.",
      "9-5pm",
      "9am-5",
      "9h-17h",
      "0900-1700",
      "9〜17",
      "９：００～１７：００",
      "9時-17時",
      "9.00 bis 17.00 Uhr",
      "09:00:00-17:00:00",
    ],
    "13:00+4": ["1-5pm", "1pm–5"],
    "12:00+12": ["noon-midnight", "12:00-24:00"],
    "22:00+4": ["22-2", "10pm-2am", "22:00-2am"],
    "10:00+16": ["10:00-02:00", "10:00am-2am"],
    "09:00+15": ["09:00-midnight"],
    "18:00+16?": ["18:00-10:00"],
    "00:00+17?": ["12am-5pm"],
    "09:00+20": ["09:00-5:00am"],
    "09:00+20?": ["9:00-5:00", "09:00-05:00"],
    "00:00+24": ["all day", "24h", "00:00-24:00"],
  }, [["9-5", /two things.*"09:00-17:00".*"09:00-5:00am"/], ["13pm-14pm", /not a span/], [
    "9",
    /not a span/,
  ]]);
  for (const text of ["10:00-midnight", "10:00-11:30pm", "10-2am", "7-9pm"]) {
    assert.throws(
      () => read(text),
      /two things. For the morning write "\d\d:00am-.*evening "(19|22):00-/,
      text,
    );
  }
  assert.match(parseTimeRange("9:00-5:00").doubt, /lasts 20 hours.*"09:00-17:00"/);
});

Deno.test("weekdays are taken as they are typed", () => {
  check((text) => parseWeekdays(text).days.join(""), {
    "01234": ["weekdays", "Mon-Fri", "monday to friday", "Mo–Fr", "月〜金", "lun-ven"],
    "56": ["weekend", "Sat. & Sun.", "sat/sun", "Saturdays and Sundays", "Sa, So"],
    "123": ["tues-thurs", "Di-Do"],
    "4560": ["fri-mon"],
  }, [["Di", /another day in each language. Write "tue" or "sun"/], [
    "tuez",
    /Did you mean "tue"/,
  ]]);
});

Deno.test("dates are taken as they are typed, and one that can mean two is refused with both", () => {
  check(
    (text) => parseDateRanges(text).map(({ from, to }) => from === to ? from : `${from}>${to}`),
    {
      "12-25": [
        "12-25",
        "25.12.",
        "25.12",
        "25/12",
        "12/25",
        "25-12",
        "Dec 25",
        "25th December",
        "25. Dezember",
        "12月25日",
      ],
      "2026-12-05": [
        "2026/12/5",
        "2026-12-5",
        "5.12.2026",
        "Dec 5, 2026",
        "5 déc. 2026",
        "2026年12月5日",
      ],
      "03-04": ["03-04", "4.3."],
      "12-24>01-02": ["24.12.-2.1.", "24.12...02.01.", "12-24..01-02", "Dec 24 - Jan 2"],
      "12-25,2027-01-01": ["12-25,2027-01-01", "Dec 25; 1.1.2027"],
    },
    [
      ["03/04", /Write "04-03" for 3 April, or "03-04" for 4 March/],
      ["3/4/2026", /two dates/],
      ["30.2.", /not a date that exists/],
      ["25 Foo", /not a date/],
    ],
  );
});

Deno.test("spans are taken as they are typed", () => {
  check((text) => parseSpan(text) / 60_000, {
    "90": ["90m", "1h30", "1,5h", "1.5 hours", "1 hour and 30 minutes", "90 Min."],
    "129600": ["3mo", "3 months"],
    "3": ["3M"],
    "NaN": ["3", "soon", "3x", "1,500h", ""],
  });
  assert.match(doubtAboutSpan("3M"), /read as 3 minutes. For months, write 3mo/);
  assert.equal(doubtAboutSpan("3m"), undefined);
});

Deno.test("a past moment may be a word, and a day at the end counts whole", () => {
  // A Wednesday, by the local clock.
  const local = (text) => new Date(text).getTime();
  const now = local("2026-06-10T08:00");
  const same = (moment, texts, as) => {
    for (const text of texts) {
      assert.equal(parseWhen("--since", text, now, as), local(moment), text);
    }
  };
  same("2026-06-09T00:00", ["yesterday", "2026-06-09", "9.6.", "tuesday", "last tue", "June 9"]);
  same("2026-06-09T22:00", [
    "22:00",
    "yesterday at 10 pm",
    "2026/6/9 22:00",
    "2026-06-09T22:00",
    "10 hours ago",
  ]);
  same("2026-06-03T08:00", ["7d", "last week", "last 7 days"]);
  same("2025-12-25T00:00", ["25.12."]);
  same("2026-06-09T23:59:59.999", ["yesterday", "2026-06-09"], "end");
  assert.throws(() => parseWhen("--since", "03/04", now), /two dates/);
  assert.throws(
    () => parseWhen("--since", "constructor", now),
    /--since "constructor" is not a span/,
  );
});

Deno.test("a time to come, and the length of a hold", () => {
  const now = Date.parse("2026-06-10T08:00Z");
  check((text) => new Date(parseUntil(text, now, "Asia/Tokyo")).toISOString().slice(5, 16), {
    "06-10T14:00": ["23:00", "11 pm", "until 23.00", "6h", "tonight 11pm"],
    "06-11T00:00": ["9am", "tomorrow 9:00", "thu 09:00", "11.6. 9:00"],
    "06-10T15:00": ["midnight", "2026-06-11"],
  }, [["friday", /needs a time too/], ["2020-01-01", /over already/], ["23", /is not a time/]]);
  assert.equal(parseLength("until 2026-06-10T10:00Z", now), 7_200_000);
  assert.throws(() => parseLength("90", now), /Write 90m, 90h or 90d/);
  assert.throws(() => parseLength("1:30", now), /1h30m or "until 1:30"/);
  check((text) => wordsOfLength(text.split(" ")), {
    0: ["gala"],
    1: ["2h 30 guests"],
    2: ["2 hours gala", "until 22:00 dinner at 8pm"],
    3: ["until 9:30 pm gala", "until tomorrow 9:00"],
  });
});

Deno.test("a period ends after it begins, where its end names no certain day", () => {
  const now = new Date(2026, 11, 21, 10, 20).getTime();
  const endOf = (since, until) => new Date(parsePeriod({ since, until }, now, "--").until + 1);
  assert.deepEqual(endOf("monday", "friday"), new Date(2026, 11, 26));
  assert.deepEqual(endOf("12-01", "12-31"), new Date(2027, 0, 1));
  assert.deepEqual(endOf("9:00", "11:00"), new Date(2026, 11, 21, 11, 0, 0, 1));
  assert.deepEqual(endOf("tuesday", "friday"), new Date(2026, 11, 19));
  assert.deepEqual(endOf("today", "yesterday"), new Date(2026, 11, 21));
  assert.throws(() => endOf("1.12"), /two things. Write 1:12 for the time, or 1.12. for the day/);
  assert.throws(() => parseLength("until 9", now), /^Error: "until 9" is not a time/);
});
