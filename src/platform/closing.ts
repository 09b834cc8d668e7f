/**
 * Uses something, and closes it. The bundler's minifier drops a `using` whose name is read just once,
 * and with it the closing, so such a one is written with this.
 */
export function closingAfter<R extends { close(): void }, T>(
  resource: R,
  use: (resource: R) => T,
): T {
  try {
    return use(resource);
  } finally {
    resource.close();
  }
}
