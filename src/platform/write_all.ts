/** A socket, file or terminal that may take fewer bytes than it is given. */
export interface Writer {
  write(bytes: Uint8Array): Promise<number>;
}

const encoder = new TextEncoder();

/** Writes all of `data`, however many writes that takes. */
export async function writeAll(writer: Writer, data: Uint8Array | string): Promise<void> {
  const bytes = typeof data === "string" ? encoder.encode(data) : data;
  let written = await writer.write(bytes);
  while (written < bytes.length) written += await writer.write(bytes.subarray(written));
}
