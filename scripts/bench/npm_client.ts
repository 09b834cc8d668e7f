/** The other yardstick for `status`: the same six queries with npm's `pjlink`. */
import PJLink from "pjlink";

type Client = Record<string, (callback?: (error: unknown, value: unknown) => void) => void>;

const projectors: { host: string; port: number; password: string }[] = JSON.parse(
  Deno.readTextFileSync(Deno.args[0]!),
);
const replies = await Promise.all(projectors.map(async ({ host, port, password }) => {
  const client = new PJLink(host, port, password) as unknown as Client;
  const values: unknown[] = [];
  for (
    const method of ["getPowerState", "getErrors", "getMute", "getLamps", "getClass", "getInput"]
  ) {
    values.push(await new Promise((resolve) => client[method]!((_error, value) => resolve(value))));
  }
  client.disconnect!();
  return { link: values[0] ? "online" : "offline", values };
}));
console.log(JSON.stringify(replies));
