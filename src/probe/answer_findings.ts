import * as pjlink from "../pjlink/mod.ts";
import { hasHazard } from "../projector/makers.ts";
import { faultsIn } from "../projector/state.ts";
import { tryDecode } from "../text/encoding.ts";
import { guessEncoding } from "../text/guess_encoding.ts";
import type { Cure, Evidence, FindingRow } from "./finding_row.ts";
import {
  answerWhile,
  type Exchange,
  type Miss,
  type ProbeRecord,
  type Survey,
  surveyed,
  valueIn,
} from "./record.ts";

// Findings on what a projector answers to queries.

const LAMP = "%1LAMP ?";
/** A projector in standby has no picture to tell of, and may say so with ERR3. */
const TOLD_IN_STANDBY = ["ERST", "LAMP", "INST", "NAME", "INF1", "INF2", "CLSS"];

function allAnswers({ surveys }: ProbeRecord): Exchange[] {
  return surveys.flatMap(({ answers }) => [...answers.values()]);
}

/** Whether a request reached the projector, and met silence or a hang-up. */
function isUnanswered(miss: Miss | undefined): boolean {
  return miss !== undefined && miss !== "no-connection";
}

function namesOf(exchanges: readonly Exchange[]): string {
  return [...new Set(exchanges.map(({ line }) => line.slice(2, 6)))].join(", ");
}

function errorWhile(record: ProbeRecord, power: pjlink.Power, line: string): string | undefined {
  return answerWhile(record, power, line)?.reply?.error ?? undefined;
}

/** The value of a query that exists in both classes. Class 2 tells more. */
function inEitherClass({ answers }: Survey, name: string): string | undefined {
  return valueIn(answers.get(`%2${name} ?`)) ?? valueIn(answers.get(`%1${name} ?`));
}

/** The encoding of the projector's names, if they are not UTF-8. */
export function legacyEncoding(record: ProbeRecord): string | undefined {
  const names = allAnswers(record).filter(({ line }) => /NAME|INNM/.test(line));
  const foreign = names.filter(({ bytes }) => tryDecode(bytes) === undefined);
  if (foreign.length === 0) return undefined;
  const bytes = new Uint8Array(foreign.flatMap((exchange) => [...exchange.bytes]));
  const { encoding, isSure } = guessEncoding(bytes);
  // A name is too short for a sure guess, and most projectors are made in Japan.
  return !isSure && tryDecode(bytes, "shift_jis") ? "shift_jis" : encoding;
}

function setEncoding(evidence: Evidence): Cure | false {
  const encoding = legacyEncoding(evidence)!;
  return evidence.config.encoding === undefined && {
    advice: `Give it "encoding": "${encoding}", or its names will be garbled.`,
    settings: { encoding },
  };
}

/** Whether it has shown that it has a lamp. Undefined where that cannot be told. */
function hasLamp(record: ProbeRecord): boolean | undefined {
  if (surveyed(record, LAMP) !== undefined) return true;
  if (errorWhile(record, "on", LAMP) === "ERR1") return false;
  const spare = surveyed(record, "%2RLMP ?");
  if (spare === undefined || errorWhile(record, "standby", LAMP) !== "ERR1") return undefined;
  return spare !== "";
}

/** The Class 2 queries of a projector that claims that class, split by whether it answers them. */
function class2Queries(record: ProbeRecord): { answered: Exchange[]; silent: Exchange[] } {
  const all = allAnswers(record).filter(({ line }) => line.startsWith("%2"));
  const answered = all.filter(({ reply }) => reply);
  const isClaimed = pjlink.readClass(surveyed(record, "%1CLSS ?") ?? "") === 2 ||
    answered.some(({ reply }) => reply!.error !== "ERR1");
  const isAnswered = (line: string): boolean => answered.some((one) => one.line === line);
  const silent = all.filter(({ line, miss }) => isUnanswered(miss) && !isAnswered(line));
  return { answered, silent: isClaimed ? silent : [] };
}

function hoursWhile(record: ProbeRecord, power: pjlink.Power): (number | undefined)[] {
  const text = (line: string): string => valueIn(answerWhile(record, power, line)) ?? "";
  return [pjlink.readLamps(text(LAMP))?.[0]?.hours, pjlink.readHours(text("%2FILT ?"))];
}

/** The faults that it has told of. */
export function faultsOf(record: ProbeRecord): ReturnType<typeof faultsIn> {
  return faultsIn(pjlink.readErrors(surveyed(record, "%1ERST ?") ?? ""));
}

/** Whether a reply has no value that its query's reader takes. */
export function isUnreadable(line: string, text: string): boolean {
  const query = Object.values(pjlink.QUERIES).find(({ name }) => line.includes(name));
  return !!query && query.read(text) === undefined;
}

export const ANSWER_FINDINGS = {
  "latin1-name": {
    section: "4.10",
    seen: (evidence) =>
      legacyEncoding(evidence) === "windows-1252" && "It sends its name in Latin-1, not UTF-8.",
  },
  "shift-jis-name": {
    section: "4.10",
    seen: (evidence) =>
      legacyEncoding(evidence) === "shift_jis" && "It sends its name in Shift_JIS, not UTF-8.",
    cure: setEncoding,
  },
  "other-encoding": {
    section: "4.10",
    seen: (evidence) => {
      const encoding = legacyEncoding(evidence) ?? "utf-8";
      const hasOwnRow = ["utf-8", "windows-1252", "shift_jis"].includes(encoding);
      return !hasOwnRow && `Its name is not in UTF-8, and seems to be in ${encoding}.`;
    },
    cure: setEncoding,
  },
  "wordy-class": {
    section: "4.14",
    seen: (evidence) => {
      const text = surveyed(evidence, "%1CLSS ?") ?? "";
      return text.length > 1 && !!pjlink.readClass(text) && "It puts words around its class.";
    },
  },
  "lamp-without-flag": {
    section: "4.8",
    seen: (evidence) =>
      pjlink.readLamps(surveyed(evidence, LAMP) ?? "")?.some(({ on }) => on === null) &&
      "It gives its lamp hours without saying whether the lamp is lit.",
  },
  "no-lamp": {
    section: "2.00, 4.8",
    seen: (evidence) => hasLamp(evidence) === false && "It has no lamp, as a laser or LED model.",
    note: 'It shows as "no lamp".',
  },
  "no-lamp-hours": {
    section: "4.8",
    seen: (evidence) =>
      errorWhile(evidence, "standby", LAMP) === "ERR1" && hasLamp(evidence) === undefined &&
      "In standby it tells no lamp hours. It may have no lamp, or tell them only while it is on.",
    note: "Probe it while it is on, to learn which.",
  },
  "no-lamp-in-standby": {
    section: "4.8",
    seen: (evidence) =>
      errorWhile(evidence, "standby", LAMP) === "ERR1" && hasLamp(evidence) &&
      "In standby it answers as if it had no lamp.",
    note: "Its hours are read while it is on.",
  },
  "zero-hours-in-standby": {
    section: "4.8",
    seen: (evidence) => {
      const lit = hoursWhile(evidence, "on");
      return hoursWhile(evidence, "standby").some((hours, at) => hours === 0 && lit[at]! > 0) &&
        "In standby it gives its hours as 0.";
    },
    note: "Its hours are read while it is on.",
  },
  "odd-unmuted": {
    section: "4.6",
    seen: ({ exchanges }) =>
      exchanges.some((one) => one.line === "%1AVMT ?" && /^[12]0$/.test(valueIn(one) ?? "")) &&
      "It says 10 or 20 where 30 means that nothing is muted.",
  },
  "standby-busy": {
    section: "2.4",
    seen: (evidence) => {
      const refused = TOLD_IN_STANDBY
        .filter((name) => errorWhile(evidence, "standby", `%1${name} ?`) === "ERR3");
      return refused.length > 0 && `In standby it answers "busy" to ${refused.join(", ")}.`;
    },
    note: "Those values are read while it is on.",
  },
  "silent-class2": {
    section: "2.4",
    seen: (evidence) => {
      const { answered, silent } = class2Queries(evidence);
      return silent.length > 0 && answered.length === 0 &&
        "It claims Class 2, and answers no Class 2 query.";
    },
    note: "It has no freeze, volume or input names. Name its inputs in the inventory.",
  },
  "partial-class2": {
    section: "2.4",
    seen: (evidence) => {
      const { answered, silent } = class2Queries(evidence);
      return silent.length > 0 && answered.length > 0 && `It does not answer ${namesOf(silent)}.`;
    },
    note: "Those values stay unknown, and are seldom asked.",
  },
  "missing-query": {
    section: "4",
    seen: (evidence) => {
      const missing = allAnswers(evidence).filter(({ line, reply, miss }) =>
        line.startsWith("%1") && (isUnanswered(miss) || (reply?.error === "ERR1" && line !== LAMP))
      );
      return missing.length > 0 &&
        `It gives no value for ${namesOf(missing)}, which Class 1 requires.`;
    },
    note: "Those values stay unknown.",
  },
  "odd-reply": {
    section: "4",
    seen: (evidence) => {
      const odd = allAnswers(evidence)
        .filter(({ line, reply }) => reply?.error === null && isUnreadable(line, reply.value));
      return odd.length > 0 && `Its answer to ${namesOf(odd)} makes no sense.`;
    },
    cure: () => ({
      advice: "Those values stay unknown. Please send us the file that --save writes.",
    }),
  },
  "stray-err1": {
    section: "2.4",
    seen: ({ exchanges }) => {
      const own = exchanges.filter(({ line }) => line === "%1ERST ?");
      return own.some(({ reply }) => reply?.error === "ERR1") && own.some(valueIn) &&
        "It once said that it has no error status, and told it at other times.";
    },
  },
  "unlisted-input": {
    section: "4.9",
    seen: ({ surveys }) =>
      surveys.some((survey) => {
        const input = pjlink.readInput(inEitherClass(survey, "INPT") ?? "");
        const listed = inEitherClass(survey, "INST");
        return input && listed !== undefined && !pjlink.readInputs(listed)?.includes(input);
      }) && "The input that it is on is missing from its list of inputs.",
    note: 'Name such an input under "inputs" in the inventory, to be able to choose it.',
  },
  "shifted-inputs": {
    section: null,
    seen: (evidence) => {
      const first = allAnswers(evidence)
        .find((one) => one.line.includes("INNM") && /^HDMI ?1$/i.test(valueIn(one) ?? ""));
      const code = first?.line.slice(-2) ?? "31";
      return code !== "31" && `It has HDMI1 on input ${code}, where many others have it on 31.`;
    },
    note: "In scenes and scripts, choose inputs by name and not by code.",
  },
  "no-signal-busy": {
    section: "4.4",
    seen: (evidence) => {
      const line = answerWhile(evidence, "on", "%2INPT ?")?.reply ? "%2INPT ?" : "%1INPT ?";
      const isHidden = errorWhile(evidence, "on", line) === "ERR3" &&
        valueIn(answerWhile(evidence, "on", "%1AVMT ?")) !== undefined;
      return (isHidden || evidence.exercise?.inputs.some(({ ending }) => ending === "hidden")) &&
        "It does not say which input it is on, probably while that has no signal.";
    },
    note: "Such an input is confirmed from its OK alone.",
  },
  "no-signal-failure": {
    section: "2.00, 4.18",
    seen: (evidence) =>
      (errorWhile(evidence, "on", "%2IRES ?") === "ERR4" ||
        evidence.exercise?.inputs.some(({ signal }) => signal?.error === "ERR4")) &&
      "Asked for its signal, it reports a failure, probably where there is no signal.",
    note: "A missing signal shows as unknown, so idleOffMinutes does nothing for it.",
  },
  "unknown-signal": {
    section: "2.00, 4.18",
    seen: ({ exchanges }) =>
      exchanges.some((one) => one.line === "%2IRES ?" && valueIn(one) === "*") &&
      "It does not recognise the signal on its input.",
    note: "If the picture is wrong, change the resolution of the source.",
  },
  "failure-on-warning": {
    section: "2.4",
    seen: (evidence) => {
      const faults = faultsOf(evidence);
      return evidence.surveys.some(({ answers }) =>
        answers.get("%1POWR ?")?.reply?.error === "ERR4"
      ) && faults.length > 0 && faults.every(({ level }) => level === "warning") &&
        "While it has a mere warning, it answers queries with a failure.";
    },
    cure: (evidence) => ({
      advice: `Commands work, and its state cannot be read. See to its ${
        faultsOf(evidence).map(({ part }) => part).join(" and ")
      }, and clear the warning in its menu.`,
    }),
  },
  "eco-on-second-off": {
    section: null,
    seen: (evidence) =>
      hasHazard(surveyed(evidence, "%1INF1 ?"), "off-while-off") &&
      "By its maker's manual, an off while it is off turns its network off. That was not tried.",
    note: "It gets no such off from pjconsole. Other controllers may send one.",
  },
} satisfies Record<string, FindingRow>;
