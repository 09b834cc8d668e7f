import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as pjlink from "../../src/pjlink/mod.ts";

const encode = (text) => new TextEncoder().encode(text);

Deno.test("the MD5 example of section 5.1", () => {
  assert.equal(
    pjlink.md5Proof("498e4a67", "JBMIAProjectorLink"),
    "5d8409bc1c3fa39749434aa3a5c38682",
  );
});

Deno.test("the SHA-256 test vector", () => {
  const [theirs, ours] = ["3db25e10f69c47a85adb24cf361897e0", "c14b279e603d8a5f17e849ba360f2dc5"];
  const digest = "70ab129eac6924d4c129c9c4fcf45be42e1e776325a66db67e5b6eee50f2a692";
  assert.equal(pjlink.sha256Proof(theirs, ours, "JBMIAProjectorLink"), ours + digest);
  assert.equal(pjlink.sha256Proof(theirs.toUpperCase(), ours, "JBMIAProjectorLink"), ours + digest);
});

Deno.test("a projector's literal lines", () => {
  const reply = (name, value, error = null) => ({ kind: "reply", name, value, error });
  for (
    const [line, message] of [
      ["PJLINK 0", { kind: "greeting", nonce: null }],
      ["PJLINK 1 498e4a67", { kind: "greeting", nonce: "498e4a67" }],
      ["pjlink 1 498E4A67", { kind: "greeting", nonce: "498E4A67" }],
      ["PJLINK ERRA", { kind: "refusal" }],
      ["PJLINK 2", { kind: "junk" }],
      ["%1POWR=OK", reply("POWR", "OK")],
      ["%1inpt=err2", reply("INPT", "err2", "ERR2")],
      ["%1NAME=", reply("NAME", "")],
      ["%1NAME=a=b PJLINK 0", reply("NAME", "a=b PJLINK 0")],
      ["%CLSS=1", reply("CLSS", "1")],
      ["HTTP/1.1 400 Bad Request", { kind: "junk" }],
    ]
  ) assert.deepEqual(pjlink.parseMessage(line), message, line);
});

Deno.test("requests are written and read strictly", () => {
  assert.equal(
    encode(pjlink.formatRequest({ class: 1, name: "POWR", parameter: "1" })).toHex(),
    "2531504f57522031",
  );
  assert.deepEqual(pjlink.parseRequest("%2innm ?31"), { class: 2, name: "INNM", parameter: "?31" });
  for (
    const line of [
      "POWR ?",
      "%3POWR ?",
      "%1POWR?",
      "%1POWR ",
      "%1POWR 1\r",
      `%1NAME ${"x".repeat(129)}`,
    ]
  ) {
    assert.equal(pjlink.parseRequest(line), undefined, line);
  }
});

Deno.test("values are typed, and what is not sure is unknown", () => {
  const lamp = (hours, on) => ({ hours, on });
  const ok = { fan: "ok", lamp: "ok", temperature: "ok", cover: "ok", filter: "ok", other: "ok" };
  for (
    const [key, text, value] of [
      ["power", "2", "cooling"],
      ["power", "3", "warming"],
      ["power", "4", undefined],
      ["power", "", undefined],
      ["mute", "11", { video: true, audio: false }],
      ["mute", "21", { video: false, audio: true }],
      ["mute", "31", { video: true, audio: true }],
      ["mute", "10", { video: false, audio: false }],
      ["errors", "010020", { ...ok, lamp: "warning", filter: "error" }],
      ["errors", "00000x", { ...ok, other: null }],
      ["errors", "00000", undefined],
      ["lamps", "99999 1 ".repeat(8).trim(), Array(8).fill(lamp(99999, true))],
      ["lamps", "0 0  12 1", [lamp(0, false), lamp(12, true)]],
      ["lamps", "45 1200", [lamp(45, null), lamp(1200, null)]],
      ["lamps", "", undefined],
      ["class", "Version1", 1],
      ["class", "ERR5", undefined],
      ["input", "3a", "3A"],
      ["inputs", "11 ?? 31  11 6z", ["11", "31", "6Z"]],
      ["resolution", "-", "no signal"],
      ["resolution", "*", "unknown signal"],
      ["resolution", "1920X1080", "1920x1080"],
    ]
  ) assert.deepEqual(pjlink.QUERIES[key].read(text), value, `${key} ${text}`);
});

Deno.test("text is UTF-8, else the set encoding, else Latin-1", () => {
  const shiftJis = Uint8Array.fromHex("8d7593b0");
  assert.equal(pjlink.decodeLine(encode("講堂"), "shift_jis"), "講堂");
  assert.equal(pjlink.decodeLine(shiftJis, "shift_jis"), "講堂");
  assert.equal(pjlink.decodeLine(Uint8Array.fromHex("436166e9")), "Café");
});

Deno.test("datagrams", () => {
  assert.deepEqual(pjlink.parseDatagram("%2ACKN=00-1A-2b-3c-4d-5e"), {
    kind: "answer",
    mac: "00:1a:2b:3c:4d:5e",
  });
  assert.deepEqual(pjlink.parseDatagram("%2ERST=000100"), { kind: "notification" });
  for (const junk of ["%2SRCH", "%2ACKN=x", "%2POWR=on", "%1NAME=x"]) {
    assert.equal(pjlink.parseDatagram(junk), undefined);
  }
});

Deno.test("the line reader finds the same lines however the bytes are split and padded", () => {
  const line = fc.stringMatching(/^[!-~][ -~]{0,135}$/);
  const ending = fc.constantFrom("\r", "\r\n", "\n", "\r\r", "\r\0\0");
  const property = fc.property(
    fc.array(fc.tuple(line, ending)),
    fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }),
    (pairs, sizes) => {
      const bytes = encode(pairs.flat().join("") + "%1unfinished");
      const reader = new pjlink.LineReader();
      const lines = [];
      for (let at = 0, turn = 0; at < bytes.length;) {
        lines.push(
          ...reader.push(bytes.subarray(at, at += sizes[turn++ % sizes.length])),
        );
      }
      assert.deepEqual(lines.map((found) => pjlink.decodeLine(found)), pairs.map(([text]) => text));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

Deno.test("a line that never ends is reported once, and the next line is read", () => {
  const reader = new pjlink.LineReader();
  assert.deepEqual(reader.push(new Uint8Array(1e6).fill(65)), ["overlong"]);
  assert.equal(reader.midLine, false);
  assert.deepEqual(reader.push(encode("AAA\rB\r")), [encode("B")]);
});

Deno.test("the short way for a plain line gives what the long way would", () => {
  const bytes = fc.array(fc.constantFrom(0, 9, 10, 13, 13, 32, 37, 65, 65, 126, 127, 233), {
    maxLength: 5,
  }).map((codes) => new Uint8Array(codes));
  let plain = 0;
  const property = fc.property(bytes, bytes, (before, next) => {
    const reader = new pjlink.LineReader();
    reader.push(before);
    const text = reader.plainLine(new Uint8Array([...next, 13, 65]), next.length);
    if (text === undefined) return;
    plain++;
    assert.deepEqual(reader.push(next).map((line) => pjlink.decodeLine(line)), [text]);
    assert.equal(reader.midLine, false);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  assert.ok(plain > 10);
});
