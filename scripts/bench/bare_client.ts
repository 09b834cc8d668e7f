import { createHash } from "node:crypto";

export interface Entry {
  host: string;
  port: number;
  password: string;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** The least that asking a projector can be: `Deno.connect`, MD5, and no check of anything. */
export async function askAll({ host, port, password }: Entry, names: string[]): Promise<string[]> {
  using connection = await Deno.connect({ hostname: host, port });
  const buffer = new Uint8Array(256);
  const read = async (): Promise<string> =>
    decoder.decode(buffer.subarray(0, await connection.read(buffer) ?? 0)).trim();
  let digest = createHash("md5").update((await read()).slice(9) + password).digest("hex");
  const lines: string[] = [];
  for (const name of names) {
    await connection.write(encoder.encode(`${digest}%1${name} ?\r`));
    digest = "";
    lines.push(await read());
  }
  return lines;
}
