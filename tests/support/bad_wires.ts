/** Makes a projector swallow the requests that match, without acting on them. */
export function swallow(unit, pattern, times = Infinity, instead = () => {}) {
  unit.wire = (peer) => {
    const read = peer.read.bind(peer);
    peer.read = async (buffer) => {
      const count = await read(buffer);
      const line = new TextDecoder().decode(buffer.subarray(0, count ?? 0));
      if (!pattern.test(line) || times-- <= 0) return count;
      unit.swallowed = (unit.swallowed ?? 0) + 1;
      await instead(peer);
      return peer.read(buffer);
    };
    unit.accept(peer);
  };
}

/** Replaces the replies that match with `text`, so many times. The projector has acted on them. */
export function reword(unit, pattern, text, times = Infinity) {
  unit.tamper = (reply, peer) =>
    pattern.test(reply) && times-- > 0
      ? peer.write(new TextEncoder().encode(`${text}\r`))
      : undefined;
}

/** Has a projector answer the requests that match with `text`, without acting on them. */
export function refuse(unit, pattern, text, times = Infinity) {
  swallow(unit, pattern, times, (peer) => peer.write(new TextEncoder().encode(`${text}\r`)));
}
