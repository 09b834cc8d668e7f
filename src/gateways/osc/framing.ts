import { LIMITS } from "../limits.ts";

// OSC over TCP comes in three framings, and the first bytes of a connection tell which.

/** Cuts a stream into packets and frames replies the same way. */
export interface Framing {
  /** The packets that `bytes` complete. Throws a `FramingError` where the stream cannot be followed. */
  push(bytes: Uint8Array): Uint8Array[];
  wrap(packet: Uint8Array): Uint8Array;
}

export class FramingError extends Error {}

const END = 0xc0;
const ESC = 0xdb;
const ESC_END = 0xdc;
const ESC_ESC = 0xdd;
const SLASH = 0x2f;
const HASH = 0x23;
const COMMA = 0x2c;
const BUNDLE_HEAD_BYTES = 16;
const ARGUMENT_BYTES: Record<string, number> = {
  i: 4,
  f: 4,
  c: 4,
  r: 4,
  m: 4,
  h: 8,
  d: 8,
  t: 8,
  T: 0,
  F: 0,
  N: 0,
  I: 0,
  "[": 0,
  "]": 0,
};

function checked(length: number): number {
  if (length > LIMITS.oscPacketBytes) throw new FramingError("a packet is too large");
  return length;
}

/** OSC pads strings and blobs to a multiple of four bytes. */
function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

function escaped(byte: number): number[] {
  if (byte === END) return [ESC, ESC_END];
  if (byte === ESC) return [ESC, ESC_ESC];
  return [byte];
}

/** The byte that ESC and this one stand for. */
function unescaped(byte: number): number {
  if (byte === ESC_END) return END;
  if (byte === ESC_ESC) return ESC;
  return byte;
}

/** RFC 1055, as OSC 1.1 uses it. */
function slip(): Framing {
  let packet: number[] = [];
  let isEscaped = false;
  return {
    push(bytes) {
      const packets: Uint8Array[] = [];
      for (const byte of bytes) {
        if (byte === END) {
          if (packet.length > 0) packets.push(new Uint8Array(packet));
          packet = [];
        } else if (isEscaped || byte !== ESC) {
          packet.push(isEscaped ? unescaped(byte) : byte);
          checked(packet.length);
        }
        isEscaped = byte === ESC && !isEscaped;
      }
      return packets;
    },
    wrap: (bytes) => new Uint8Array([END, ...[...bytes].flatMap(escaped), END]),
  };
}

/** What stands at the front of a stream: so many bytes, of which those from `from` on are a packet. */
type Measure = (bytes: Uint8Array) => { length: number; from: number } | undefined;

function measured(measure: Measure, wrap: Framing["wrap"]): Framing {
  let pending = new Uint8Array();
  return {
    wrap,
    push(bytes) {
      const packets: Uint8Array[] = [];
      const joined = new Uint8Array(pending.length + bytes.length);
      joined.set(pending);
      joined.set(bytes, pending.length);
      pending = joined;
      let next = measure(pending);
      while (next && next.length <= pending.length) {
        if (next.from < next.length) packets.push(pending.slice(next.from, next.length));
        pending = pending.subarray(next.length);
        next = measure(pending);
      }
      checked(pending.length - 4);
      return packets;
    },
  };
}

function sizeAt(bytes: Uint8Array, at: number): number | undefined {
  return at + 4 > bytes.length
    ? undefined
    : new DataView(bytes.buffer, bytes.byteOffset).getUint32(at);
}

/** A big-endian length in front of each packet, as in OSC 1.0. */
function prefixed(): Framing {
  const measure: Measure = (bytes) => {
    const size = sizeAt(bytes, 0);
    return size === undefined ? undefined : { length: 4 + checked(size), from: 4 };
  };
  return measured(
    measure,
    (packet) => new Uint8Array([0, 0, packet.length >> 8, packet.length & 0xff, ...packet]),
  );
}

/** Where a message ends, by its own address, tags and arguments; undefined until enough has come. */
function messageEnd(bytes: Uint8Array): number | undefined {
  const stringEnd = (at: number): number | undefined => {
    const zero = bytes.indexOf(0, at);
    return zero < 0 ? undefined : checked(at + padded(zero - at + 1));
  };
  const tagsAt = stringEnd(0);
  if (tagsAt === undefined || tagsAt >= bytes.length) return undefined;
  if (bytes[tagsAt] !== COMMA) return tagsAt;
  let end = stringEnd(tagsAt);
  for (let at = tagsAt + 1; end !== undefined && bytes[at] !== 0; at++) {
    const tag = String.fromCharCode(bytes[at]!);
    const size: number | undefined = tag === "b" ? sizeAt(bytes, end) : ARGUMENT_BYTES[tag];
    if (tag === "s" || tag === "S") end = stringEnd(end);
    else if (tag === "b") {
      end = size === undefined ? undefined : checked(end + 4 + padded(checked(size)));
    } else if (size === undefined) throw new FramingError("an argument is of no known type");
    else end = checked(end + size);
  }
  return end;
}

/** No framing. A bundle has no end of its own there, so its head and sizes are passed over. */
function bare(): Framing {
  return measured((bytes) => {
    if (bytes.length === 0) return undefined;
    if (bytes[0] === HASH) return { length: BUNDLE_HEAD_BYTES, from: BUNDLE_HEAD_BYTES };
    if (bytes[0] === 0) return { length: 4, from: 4 };
    // It was SLIP after all, and its first END came late.
    if (bytes[0] === END) return { length: 1, from: 1 };
    if (bytes[0] !== SLASH) throw new FramingError("it is not OSC");
    const length = messageEnd(bytes);
    return length === undefined ? undefined : { length, from: 0 };
  }, (packet) => packet);
}

/** The framing of a connection that begins with this byte. */
export function framingFor(first: number): Framing {
  if (first === END) return slip();
  if (first === 0) return prefixed();
  return bare();
}

/** Whether a whole packet stands before the first END, as in SLIP that has none in front. */
function isClosedByEnd(bytes: Uint8Array): boolean {
  const [packet] = slip().push(bytes.subarray(0, bytes.indexOf(END) + 1));
  if (!packet) return false;
  if (packet[0] === SLASH) return messageEnd(packet) === packet.length;
  let at = BUNDLE_HEAD_BYTES;
  while (at < packet.length) at += 4 + (sizeAt(packet, at) ?? 0);
  return packet[0] === HASH && at === packet.length && at > BUNDLE_HEAD_BYTES;
}

/** The framing of a connection that begins with these bytes. */
export function framingOf(start: Uint8Array): Framing {
  return framingFor(isClosedByEnd(start) ? END : start[0]!);
}
