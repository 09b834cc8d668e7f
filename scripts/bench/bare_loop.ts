/** The yardstick for `status`: the same six queries with `Deno.connect`, and nothing else. */
import { createHash } from "node:crypto";

const projectors: { host: string; port: number; password: string }[] = JSON.parse(
  Deno.readTextFileSync(Deno.args[0]!),
);
const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

const replies = await Promise.all(projectors.map(async ({ host, port, password }) => {
  using connection = await Deno.connect({ hostname: host, port });
  const buffer = new Uint8Array(256);
  const read = async (): Promise<string> =>
    decoder.decode(buffer.subarray(0, await connection.read(buffer) ?? 0)).trim();
  let digest = createHash("md5").update((await read()).slice(9) + password).digest("hex");
  const lines: string[] = [];
  for (const name of ["POWR", "ERST", "AVMT", "LAMP", "CLSS", "INPT"]) {
    await connection.write(encoder.encode(`${digest}%1${name} ?\r`));
    digest = "";
    lines.push(await read());
  }
  return { link: lines[0] === "%1POWR=1" ? "online" : "offline", lines };
}));
console.log(JSON.stringify(replies));
