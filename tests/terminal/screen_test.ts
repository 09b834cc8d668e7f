import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import * as fc from "fast-check";
import { diff } from "../../src/terminal/diff.ts";
import {
  BOLD,
  capabilitiesOf,
  fit,
  loadWidthTables,
  RED,
  Screen,
  wrap,
} from "../../src/terminal/mod.ts";
import { Painter } from "../../src/terminal/painter.ts";
import { Emulator } from "../support/emulator.ts";

await loadWidthTables();

const SIZE = { width: 14, height: 3 };

Deno.test("each diff, replayed into a terminal, gives the buffer", async () => {
  const piece = fc.constantFrom(
    "a",
    "b",
    " ",
    "   ",
    "講",
    "堂",
    "é",
    "e\u0301",
    "█",
    "─",
    "🎬",
    "ｱ",
    "\x1b[2J",
    "\x9b",
    "\n",
    "\u200b",
  );
  const span = fc.tuple(
    fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join("")),
    fc.constantFrom(0, 0, 1, 10, 16),
  );
  const frames = fc.array(fc.array(fc.array(span, { maxLength: 4 }), { maxLength: 4 }), {
    minLength: 2,
    maxLength: 6,
  });
  await fc.assert(
    fc.asyncProperty(frames, async (frames) => {
      const emulator = new Emulator(SIZE);
      let shown;
      for (const lines of frames) {
        const screen = new Screen(SIZE, lines);
        await emulator.write(diff(shown, shown = screen, true));
        assert.deepEqual(emulator.rows(), screen.rows());
        const styles = [...screen.styles].map((_, at) =>
          emulator.styleAt(at % SIZE.width, Math.floor(at / SIZE.width))
        );
        assert.deepEqual(styles, [...screen.styles]);
        assert.equal(diff(shown, new Screen(SIZE, lines), true), "");
      }
      emulator.xterm.dispose();
    }),
    { seed: 4, numRuns: 250 },
  );
});

Deno.test("a list that moves is scrolled, not redrawn, and still equals the buffer", async () => {
  const size = { width: 30, height: 14 };
  const frame = (top) => {
    const rows = Array.from(
      { length: 10 },
      (_, y) => [[`講${String(top + y).repeat(8)}`, (top + y) % 3]],
    );
    return new Screen(size, [["head"], ...rows, ["foot"]]);
  };
  await fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: 10, max: 25 })), async (tops) => {
      const emulator = new Emulator(size);
      let shown;
      for (const top of tops) {
        await emulator.write(diff(shown, shown = frame(top), true));
        assert.deepEqual([emulator.rows(), emulator.styleAt(3, 5)], [shown.rows(), (top + 4) % 3]);
      }
      emulator.xterm.dispose();
    }),
    { seed: 5, numRuns: 60 },
  );
  assert.ok(diff(frame(10), frame(11), true).length < 80);
});

Deno.test("control characters show escaped, and a wide glyph is never cut in half", () => {
  assert.deepEqual(
    new Screen(SIZE, [["a\x1b[2J\x07"], ["\u202eabc"], ["1234567890123講"]]).rows(),
    [
      "a\\x1b[2J\\x07",
      "\\u{202e}abc",
      "1234567890123",
    ],
  );
  assert.equal(fit("講堂ホール", 6), "講堂… ");
  assert.deepEqual(wrap("one two 講堂ホール", 7), ["one two", "講堂ホ", "ール"]);
});

Deno.test("ASCII keeps every column where it was", () => {
  assert.equal(new Screen(SIZE, [["▁▄█░─ Café 講|"]], true).rows()[0], "_=#.- Cafe ??|");
});

Deno.test("without colour, bold stays", () => {
  assert.ok(
    diff(undefined, new Screen(SIZE, [[["x", RED | BOLD]]]), false).endsWith("\x1b[0;1mx\x1b[m"),
  );
});

Deno.test("capabilities come from the environment", () => {
  const of = (env) => capabilitiesOf((name) => env[name]);
  assert.deepEqual(of({ LANG: "ja_JP.UTF-8" }), { colour: true, ascii: false });
  assert.deepEqual(of({ LANG: "en_US.utf8", LC_ALL: "C", NO_COLOR: "1" }), {
    colour: false,
    ascii: true,
  });
  assert.equal(of({ LANG: "C.UTF-8", TERM: "linux" }).ascii, true);
});

Deno.test("a stalled terminal gets the newest frame only, whole, when it wakes", async () => {
  const emulator = new Emulator(SIZE);
  const gate = Promise.withResolvers();
  const write = async (
    bytes,
  ) => (await gate.promise, await emulator.write(bytes.slice(0, 5)), Math.min(5, bytes.length));
  const painter = new Painter({ write }, true, assert.fail);
  const rendered = [];
  let done;
  for (let frame = 1; frame <= 50; frame++) {
    done = painter.paint(() => (rendered.push(frame), new Screen(SIZE, [[`frame ${frame}`]])));
    await setImmediate();
  }
  gate.resolve();
  await done;
  assert.deepEqual([rendered, emulator.rows()[0]], [[1, 50], "frame 50"]);
});
