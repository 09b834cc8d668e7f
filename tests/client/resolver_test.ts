import assert from "node:assert/strict";
import { Resolver } from "../../src/client/resolver.ts";
import { FakeClock } from "../support/fake_clock.ts";

Deno.test("slow names hold a bounded number of threads, and delay no other name", async () => {
  const clock = new FakeClock();
  let threads = 0;
  const answer = (host) =>
    host === "quick" ? Promise.resolve(["127.0.0.1"]) : new Promise(() => {});
  const resolver = new Resolver(clock, {
    system: (host) => (threads++, answer(host)),
    direct: answer,
  });
  for (let index = 0; index < 100; index++) resolver.lookUp(`slow${index % 50}`);
  assert.deepEqual(await clock.until(resolver.lookUp("quick"), 0), ["127.0.0.1"]);
  assert.equal(threads, 12);
});

Deno.test("an old address serves while it is renewed", async () => {
  const clock = new FakeClock();
  const answers = [["127.0.0.1"], ["127.0.0.2"]];
  const resolver = new Resolver(clock, { system: () => Promise.resolve(answers.shift()) });
  await resolver.lookUp("hall");
  await clock.advance(61_000);
  assert.deepEqual(resolver.known("hall"), ["127.0.0.1"]);
  await clock.advance(0);
  assert.deepEqual(resolver.known("hall"), ["127.0.0.2"]);
});
