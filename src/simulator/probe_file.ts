import * as v from "valibot";
import { InputError } from "../platform/errors.ts";
import { readBounded } from "../platform/files.ts";
import { decodeFile } from "../text/encoding.ts";

// The file that `probe --save` writes and `simulate --like` reads. Anyone may have made it.

export const PROBE_FILE_FORMAT = "pjconsole-probe";
export const LONGEST_REPLY = 256;
const VERSION = 1;
const MOST_REPLIES = 200;
const LARGEST_MIB = 1;

function upTo(most: number): v.GenericSchema<unknown, number | null> {
  const message = `it must be a number from 0 to ${most}`;
  return v.nullish(
    v.pipe(v.number(message), v.minValue(0, message), v.maxValue(most, message)),
    null,
  );
}

const milliseconds = upTo(120_000);
const seconds = upTo(3600);
const text = v.pipe(
  v.string("it must be text"),
  v.maxLength(LONGEST_REPLY, `it is longer than ${LONGEST_REPLY} characters`),
  v.regex(/^\P{Cc}*$/u, "it holds a control character"),
);

function oneOf<const T extends string>(...words: T[]): v.GenericSchema<T> {
  return v.picklist(words, `it must be one of "${words.join('", "')}"`);
}

const TIMINGS = v.object({
  /** The medians, and the slowest reply. */
  greetingMs: milliseconds,
  replyMs: milliseconds,
  slowestMs: milliseconds,
  /** From the OK until it is ready, or in standby. */
  warmUpSeconds: seconds,
  coolDownSeconds: seconds,
  /** The longest silence in a change of power. */
  silentSeconds: seconds,
  /** For how long after the OK it still read as before. */
  startDelaySeconds: seconds,
  stopDelaySeconds: seconds,
  /** For how long it answered ERR4 as it started. */
  failureSeconds: seconds,
  /** The same three for an input: until it shows, while the old one does, and the silence. */
  inputSeconds: seconds,
  inputDelaySeconds: seconds,
  inputSilentSeconds: seconds,
  /** For how long after a start it ignored an input. */
  ignoresInputSeconds: seconds,
  muteSeconds: seconds,
  freezeSeconds: seconds,
}, "it is missing, or is no object");

const REPLIES = v.pipe(
  v.record(
    v.pipe(v.string(), v.regex(/^%[12][A-Z0-9]{4} \?\w{0,2}$/, "it is no query")),
    v.nullable(text),
    "it must be an object",
  ),
  v.maxEntries(MOST_REPLIES, `it has more than ${MOST_REPLIES} replies`),
);

const PROBE_FILE = v.object({
  format: v.literal(PROBE_FILE_FORMAT),
  version: v.literal(VERSION, `it must be ${VERSION}`),
  source: oneOf("hardware", "perhaps a simulator", "simulator"),
  manufacturer: v.nullable(text),
  model: v.nullable(text),
  firmware: v.nullable(text),
  auth: oneOf("none", "md5", "sha256"),
  /** As it was found. */
  power: oneOf("on", "standby"),
  exercised: v.boolean("it must be true or false"),
  findings: v.pipe(v.array(text, "it must be a list"), v.maxLength(200, "it is too long")),
  requestsPerConnection: v.pipe(upTo(1000), v.check((count) => count !== 0, "it cannot be 0")),
  secondController: oneOf("turned-away", "let-in", "replaces-first"),
  inputWithoutSignal: v.nullish(v.pipe(text, v.regex(/^\w\w$/, "it is no input code")), null),
  timings: TIMINGS,
  replies: v.object({ standby: REPLIES, on: REPLIES }, "it is missing, or is no object"),
}, "it is missing");

/** How long things took. Null stands for what was not measured. */
export type Timings = v.InferOutput<typeof TIMINGS>;
/** The text after the `=` of each query's reply; null where none came. */
export type SavedReplies = Record<string, string | null>;
/** A probed projector, without anything that tells whose it is. */
export type ProbeFile = v.InferOutput<typeof PROBE_FILE>;

function parseJson(json: string): Partial<Record<string, unknown>> | null {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}

/** Reads a saved probe. Throws, with the cause, if it is none. */
export function readProbeFile(path: string): ProbeFile {
  const refusal = (cause: string): InputError => new InputError(`Cannot read ${path}: ${cause}`);
  const { text, remark } = decodeFile(readBounded(path, LARGEST_MIB), path);
  if (remark) throw refusal("it is not UTF-8, so something has changed it since it was saved");
  const data = parseJson(text);
  if (data === null) throw refusal('it is not JSON. "probe --save" writes such a file.');
  if (data.format !== PROBE_FILE_FORMAT) throw refusal('it was not written by "probe --save"');
  if (typeof data.version === "number" && data.version > VERSION) {
    throw refusal(`it is of version ${data.version}, and needs a newer pjconsole`);
  }
  const { issues, output } = v.safeParse(PROBE_FILE, data, { abortEarly: true });
  if (!issues) return output as ProbeFile;
  throw refusal(`"${v.getDotPath(issues[0])?.slice(0, 60)}": ${issues[0].message}`);
}
