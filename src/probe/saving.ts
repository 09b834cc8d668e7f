import type { ProbedProjector, ProbeFinding } from "../fleet/probing.ts";
import { genericInputName } from "../pjlink/mod.ts";
import { SIMULATED } from "../simulator/label.ts";
import {
  LONGEST_REPLY,
  PROBE_FILE_FORMAT,
  type ProbeFile,
  type SavedReplies,
} from "../simulator/probe_file.ts";
import type { Evidence } from "./finding_row.ts";
import { type Exchange, surveyed } from "./record.ts";

// What of a probe may go with a public bug report. Free text is kept only where it is the maker's.

/** Their values are the owner's, or tell one unit from another. Only their errors are kept. */
const PRIVATE_QUERIES = ["NAME", "SNUM", "INFO"];
/** An input's name is kept if it is made of these words, which are a maker's. */
const SOCKET_WORDS = [
  "hdmi|dvi|vga|rgb|sdi|dp|display ?port|hdbase-?t|digital ?link|d-?sub|bnc|usb|lan|network",
  "computer|pc|s-video|video|component|composite|ypbpr|digital|storage|internal|input|slot",
  "memory|viewer|display|wireless|test pattern|[a-di]\\b|\\d\\d?|[-_/() ]",
].join("|");
const SOCKET_NAME = new RegExp(`^(?:${SOCKET_WORDS}){1,8}$`, "i");
/** A firmware such as 1.2.3.4 looks like an address, and few networks begin below 10. */
const IP_ADDRESS = /\b[1-9]\d\d?(?:\.\d{1,3}){3}\b/;
const MAC_OR_DIGEST = /(?:[0-9a-f]{2}[:-]){5}[0-9a-f]{2}|[0-9a-f]{32,}|\[digest\]/;
const SHORTEST_SECRET = 3;

/** A pattern for a text in any spelling: with other punctuation between its letters, or none. */
function loosely(text: string): string | undefined {
  const letters = text.match(/[\p{L}\p{N}]/gu) ?? [];
  if (letters.length >= SHORTEST_SECRET) return letters.join("[^\\p{L}\\p{N}]{0,3}");
  return text.length >= SHORTEST_SECRET ? RegExp.escape(text) : undefined;
}

/** Returns what takes the projector's names, address, serial and password out of a text. */
function scrubberFor(evidence: Evidence, address: string): (text: string) => string {
  const { config } = evidence;
  const told = (line: string): string => surveyed(evidence, line) ?? "";
  const makersWords = [
    told("%1INF2 ?"),
    `${told("%1INF1 ?")} ${told("%1INF2 ?")}`,
    told("%2SVER ?"),
  ];
  // Until an owner changes them, a projector's name and other info are its model or its firmware.
  const ownersWords = [config.name, told("%1NAME ?"), told("%1INFO ?")]
    .filter((text) => !makersWords.some((words) => words.startsWith(text)));
  const secrets = [
    ...ownersWords,
    config.serial,
    told("%2SNUM ?"),
    config.host,
    address,
    config.password,
  ];
  const sources = secrets.flatMap((text) => loosely(text ?? "") ?? []);
  const pattern = new RegExp(
    [...sources, IP_ADDRESS.source, MAC_OR_DIGEST.source].join("|"),
    "giu",
  );
  return (text) => text.replace(pattern, "X").replace(/\p{C}/gu, "?").slice(0, LONGEST_REPLY);
}

/** A reply as it is saved: null for none, and undefined for one that is left out. */
function savedReply(
  { line, reply, miss }: Exchange,
  scrub: (text: string) => string,
): string | null | undefined {
  if (!reply) return miss === "no-connection" ? undefined : null;
  if (reply.error) return reply.error;
  const name = line.slice(2, 6);
  if (PRIVATE_QUERIES.includes(name)) return undefined;
  if (name !== "INNM") return scrub(reply.value);
  return SOCKET_NAME.test(reply.value) ? reply.value : genericInputName(line.slice(-2));
}

function sourceOf(evidence: Evidence, address: string): ProbeFile["source"] {
  const otherInfo = surveyed(evidence, "%1INFO ?");
  if (otherInfo === SIMULATED) return "simulator";
  const isThisMachine = /^(127\.|::1$|0\.0\.0\.0$|::$|::ffff:)/.test(address);
  return otherInfo === undefined || isThisMachine ? "perhaps a simulator" : "hardware";
}

/** The file for a projector that was asked everything. `address` is the one that answered. */
export function probeFileOf(
  evidence: Evidence,
  projector: ProbedProjector,
  findings: readonly ProbeFinding[],
  address: string,
): ProbeFile {
  const scrub = scrubberFor(evidence, address);
  const { manufacturer, model, firmware } = projector;
  const power = projector.power === "standby" || projector.power === "cooling" ? "standby" : "on";
  const repliesWhile = (state: "on" | "standby"): SavedReplies => {
    const steady = evidence.surveys.find((survey) => survey.power === state);
    // Of a projector that was in neither state, the errors may have been those of the moment.
    const unsteady = [...evidence.surveys[0]!.answers.values()].filter(({ reply }) =>
      !reply?.error
    );
    const fallback = state === power ? unsteady : [];
    const answers = steady ? [...steady.answers.values()] : fallback;
    return Object.fromEntries(answers.flatMap((exchange) => {
      const saved = savedReply(exchange, scrub);
      return saved === undefined ? [] : [[exchange.line, saved]];
    }));
  };
  const { habits, exercise, timings } = evidence;
  const unlit = exercise?.inputs.find(({ ending, signal }) =>
    ending === "hidden" || signal?.error === "ERR4"
  );
  return {
    format: PROBE_FILE_FORMAT,
    version: 1,
    source: sourceOf(evidence, address),
    manufacturer: manufacturer && scrub(manufacturer),
    model: model && scrub(model),
    firmware: firmware && scrub(firmware),
    auth: projector.auth,
    power,
    exercised: exercise !== undefined,
    findings: findings.map(({ name }) => name),
    requestsPerConnection: habits?.limit ? habits.requests : null,
    secondController: projector.secondController,
    inputWithoutSignal: unlit?.code ?? null,
    timings,
    replies: { standby: repliesWhile("standby"), on: repliesWhile("on") },
  };
}
