import assert from "node:assert/strict";
import { soak } from "./soak.ts";
import { virtualWorld } from "./worlds.ts";

Deno.test("a bad three minutes on the fake clock", async () => {
  const { outcomes } = await soak(virtualWorld, { seed: 1, minutes: 3 });
  for (const state of ["confirmed", "failed", "cancelled", "unknown"]) {
    assert.ok(outcomes[state] > 0, state);
  }
});

Deno.test("the soak fails on a queue that says cancelled and sends all the same", async () => {
  const lyingWorld = async (members) => {
    const world = await virtualWorld(members);
    const submit = world.fleet.submit.bind(world.fleet);
    const listeners = [];
    const subscribe = world.fleet.subscribe.bind(world.fleet);
    world.fleet.subscribe = (listener) => (listeners.push(listener), subscribe(listener));
    world.fleet.submit = async (submission) => {
      const commands = (await submit(submission)).map((command) => ({
        ...command,
        state: "cancelled",
      }));
      for (const listener of listeners) listener({ commands });
    };
    return world;
  };
  await assert.rejects(
    soak(lyingWorld, { seed: 1, minutes: 1 }),
    /ended twice|after its command had ended/,
  );
});
