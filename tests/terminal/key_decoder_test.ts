import assert from "node:assert/strict";
import * as fc from "fast-check";
import { KeyDecoder } from "../../src/terminal/mod.ts";

const encode = (text) => new TextEncoder().encode(text);
const key = (key) => ({ kind: "key", key });

const SPELLINGS = [
  ...Object.entries({
    up: ["\x1b[A", "\x1bOA", "\x1b[1;5A"],
    down: ["\x1b[B", "\x1bOB"],
    home: ["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~"],
    end: ["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~"],
    pagedown: ["\x1b[6~"],
    backspace: ["\x7f", "\b"],
    f1: ["\x1bOP", "\x1b[11~", "\x1b[[A"],
    f2: ["\x1bOQ", "\x1b[12~", "\x1b[[B"],
    f5: ["\x1b[15~", "\x1b[[E"],
    f12: ["\x1b[24~"],
    enter: ["\r", "\r\n", "\x1bOM"],
    "ctrl-z": ["\x1a"],
    o: ["o"],
    "講": ["講"],
  }).flatMap(([name, spellings]) => spellings.map((bytes) => [bytes, [key(name)]])),
  ...[
    "\x1b[?62;4c",
    "\x1b[15;3~",
    "\x1b[1;2R",
    "\x1b[<0;5;6M",
    "\x1b]11;rgb:0/0/0\x07",
    "\x1b]0;ox\x1b\\",
    "\x1bP>|xterm\x1b\\",
    "\x1b[M oo",
    "\x1b[<0;1;1m",
    "\x1b[?1;2$y",
  ]
    .map((bytes) => [bytes, []]),
  ["\x1b[200~ox\ry\x1b[A\x1b[201~", [{ kind: "paste", text: "ox\ry\x1b[A" }]],
];

Deno.test("keys are the same however their bytes are split", () => {
  const property = fc.property(
    fc.array(fc.constantFrom(...SPELLINGS), { size: "medium" }),
    fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 }),
    (keys, sizes) => {
      const bytes = encode(keys.map(([text]) => text).join(""));
      const decoder = new KeyDecoder();
      const inputs = [];
      for (let at = 0, turn = 0; at < bytes.length;) {
        inputs.push(
          ...decoder.push(bytes.subarray(at, at += sizes[turn++ % sizes.length])),
        );
      }
      assert.deepEqual(inputs, keys.flatMap(([, expected]) => expected));
    },
  );
  fc.assert(property, { seed: 2, numRuns: 500 });
});

Deno.test("after any bytes, the keyboard can be got back", () => {
  fc.assert(
    fc.property(fc.uint8Array({ size: "medium" }), (bytes) => {
      const decoder = new KeyDecoder();
      decoder.push(bytes);
      decoder.push(encode("\x03"));
      decoder.expire();
      assert.deepEqual(decoder.push(encode("q")), [key("q")]);
    }),
    { seed: 3, numRuns: 500 },
  );
});

Deno.test("Esc waits briefly for the rest of a sequence, and Alt-B is not b", () => {
  const decoder = new KeyDecoder();
  assert.deepEqual([decoder.push(encode("\x1b")), decoder.waitMs], [[], 80]);
  assert.deepEqual(decoder.expire(), [key("escape")]);
  assert.deepEqual(decoder.push(encode("\x1bb")), [key("alt-b")]);
  decoder.push(encode("\x1b"));
  assert.deepEqual(decoder.push(encode("q")), [key("escape"), key("q")]);
});

Deno.test("a huge paste stays a paste, and is cut", () => {
  const [input, ...rest] = new KeyDecoder().push(encode(`\x1b[200~${"o".repeat(1e6)}\x1b[201~`));
  assert.deepEqual([input.kind, input.text.length, rest], ["paste", 4096, []]);
});

Deno.test("a press of the left button and the wheel are heard, and no release or other button", () => {
  const bytes = encode("\x1b[<0;300;2M\x1b[<0;300;2m\x1b[<2;1;1M\x1b[<65;1;9M\x1b[M`!!");
  assert.deepEqual(new KeyDecoder(true).push(bytes), [
    { kind: "key", key: "click", at: { x: 299, y: 1 } },
    { kind: "key", key: "wheel-down", at: { x: 0, y: 8 } },
    { kind: "key", key: "wheel-up", at: { x: 0, y: 0 } },
  ]);
});
