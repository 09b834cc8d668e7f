import assert from "node:assert/strict";
import { VERBS } from "../../src/fleet/verbs.ts";
import { QUERIES, QUERY_KEYS } from "../../src/pjlink/mod.ts";
import { ACTIONS } from "../../src/projector/commands/actions.ts";
import { goalOf } from "../../src/projector/commands/goals.ts";
import { POLLED_VALUES } from "../../src/projector/polled_values.ts";
import { ProjectorServer } from "../../src/simulator/mod.ts";

// These tell whoever adds a value or a command what the compiler cannot.

const actions = Object.values(VERBS).map(({ action, argument }) =>
  action(argument?.choices?.[0] ?? { INPUT: "31", LINE: "%1NAME ?" }[argument?.name] ?? "1", {})
);

Deno.test("each kind of action has a verb", () => {
  assert.deepEqual(new Set(actions.map(({ kind }) => kind)), new Set(Object.keys(ACTIONS)));
});

Deno.test("the queries that read a command back are those that are settable", () => {
  assert.deepEqual(
    new Set(Object.values(ACTIONS).flatMap(({ readBack }) => readBack?.question ?? [])),
    new Set(QUERY_KEYS.filter((key) => QUERIES[key].isSettable)),
  );
});

Deno.test("each value's label fits the details, and is its own", () => {
  const rows = Object.values(POLLED_VALUES);
  assert.deepEqual(
    rows.map((row) => row.shortLabel ?? row.label).filter(({ length }) => length > 13),
    [],
  );
  assert.equal(new Set(rows.map(({ label }) => label)).size, rows.length);
});

Deno.test("the simulator answers each query, and takes each command", async () => {
  const server = new ProjectorServer({ power: "on" });
  try {
    using connection = await Deno.connect({ hostname: "127.0.0.1", port: server.address.port });
    const buffer = new Uint8Array(256);
    const read = async () =>
      new TextDecoder().decode(buffer.subarray(0, await connection.read(buffer))).trim();
    const reply = async ({ class: version, name, parameter }) => {
      await connection.write(new TextEncoder().encode(`%${version}${name} ${parameter}\r`));
      return (await read()).slice(7);
    };
    await read();
    for (const key of QUERY_KEYS) {
      const { name, class: version, read } = QUERIES[key];
      const text = await reply({ class: version === 1 ? 1 : 2, name, parameter: "?" });
      assert.ok(!text.startsWith("ERR") && read(text) !== undefined, `${name}: ${text}`);
    }
    // The power comes last, since a projector that is off refuses the others.
    for (const action of actions.toSorted((a, b) => (a.kind === "power") - (b.kind === "power"))) {
      assert.doesNotMatch(await reply(goalOf(action).request), /^ERR[12]/, action.kind);
    }
  } finally {
    await server.close();
  }
});
