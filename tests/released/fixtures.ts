import assert from "node:assert/strict";
import { ROOT } from "../../scripts/build/build.ts";

/** Values that differ from run to run, or are prose. They keep their type. */
const VARYING =
  /\.(at|seenAt|linkSince|powerSince|port|seq|ms|inventoryPath|folders\.\w+|problem|summary|body\.detail)$/;

/** The recorded files of one release. */
export function release(version) {
  const folder = `${ROOT}/tests/fixtures/${version}`;
  const text = (name) => Deno.readTextFileSync(`${folder}/${name}`);
  return { version, folder, text, fixture: (name) => JSON.parse(text(name)) };
}

/** Asserts that `actual` has all that `released` has. It may have more keys, and no more items. */
export function assertKeeps(actual, released, path = "") {
  if (typeof released !== "object" || released === null) {
    const seen = (value) => VARYING.test(path) && value !== null ? typeof value : value;
    return assert.equal(seen(actual), seen(released), `${path}: ${actual}, not ${released}`);
  }
  if (Array.isArray(released)) assert.equal(actual?.length, released.length, `${path}.length`);
  for (const key of Object.keys(released)) {
    assertKeeps(actual?.[key], released[key], `${path}.${key}`);
  }
}

export function assertHasAll(actual = [], released, what) {
  assert.deepEqual(released.filter((item) => !actual.includes(item)), [], `${what} lacks these`);
}
