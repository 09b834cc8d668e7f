import { seconds } from "./finding_row.ts";
import type { Cure, Evidence, FindingRow } from "./finding_row.ts";
import type { Exchange, Miss } from "./record.ts";

// Findings on lines, connections and passwords.

const NUL = 0x00;
const LF = 0x0a;
const CR = 0x0d;
const SLOW_REPLY_MS = 2000;
/** A greeting is late if it takes this long, and so much longer than a reply. */
const LATE_GREETING = { leastMs: 250, beyondReplyMs: 200 };
const ONE_EACH = "Each request gets a connection of its own.";

function isPadded(bytes: Uint8Array): boolean {
  return bytes.some((byte, at) => byte === NUL || byte === LF || (byte === CR && at === 0));
}

function errorLines({ exchanges }: Evidence): Exchange[] {
  return exchanges.filter(({ reply }) => reply?.error);
}

type Stray = Evidence["strays"][number];

function isStatusAfterPower({ text, after }: Stray): boolean {
  return /^%1POWR [01]$/.test(after) && /^%1POWR=\d/i.test(text);
}

function hasLimit({ habits }: Evidence, miss: Miss): boolean {
  return habits?.limit === miss && habits.requests === 1;
}

/** Whether MD5 was refused in this way, by a projector that then took SHA-256. */
function refusedMd5By({ passwordTries }: Evidence, miss: Miss): boolean {
  return passwordTries.some(({ method, outcome }) => method === "md5" && outcome === miss);
}

function dropKeptConnection({ config }: Evidence): Cure | false {
  return !!config.keepConnection && {
    advice: "keepConnection does nothing for it. Take that key out.",
    settings: { keepConnection: false },
  };
}

export const WIRE_FINDINGS = {
  "lower-case": {
    section: "2.2",
    seen: ({ greetings, exchanges }) => {
      const texts = greetings.map(({ bytes }) => String.fromCharCode(...bytes));
      const isLower = texts.some((text) => text.includes("pjlink")) ||
        exchanges.some(({ text }) => /^%\d[a-z]{3}/.test(text));
      return isLower && "It greets or replies in lower case.";
    },
  },
  "messy-lines": {
    section: "2.2",
    seen: ({ greetings, exchanges }) =>
      [...greetings, ...exchanges].some(({ bytes }) => isPadded(bytes)) &&
      "It pads its lines with NUL bytes, line feeds or empty lines.",
  },
  "open-greeting": {
    section: "5.1",
    seen: ({ greetings }) =>
      greetings.every(({ bytes }) => !bytes.includes(CR) && !bytes.includes(LF)) &&
      "Its greeting has no line end.",
    note: "Each connection takes 0.1 s longer.",
  },
  "late-greeting": {
    section: "5.1",
    seen: ({ timings: { greetingMs, replyMs } }) => {
      const isLate = greetingMs! >= LATE_GREETING.leastMs &&
        (greetingMs! - replyMs! >= LATE_GREETING.beyondReplyMs || replyMs! > SLOW_REPLY_MS);
      return isLate && `It greets after ${greetingMs} ms, and may lose what is sent before that.`;
    },
    note: "With keepConnection, a cue does not wait for it.",
  },
  "slow-replies": {
    section: "6",
    seen: ({ timings: { replyMs } }) =>
      replyMs! > SLOW_REPLY_MS && `It takes ${seconds(Math.round(replyMs! / 100) / 10)} to reply.`,
    cure: ({ timings, config }) => {
      const timeoutSeconds = Math.ceil(timings.slowestMs! * 1.5 / 1000);
      return timeoutSeconds > config.timeoutSeconds && {
        advice: `Give it "timeoutSeconds": ${timeoutSeconds}, or it may pass for offline.`,
        settings: { timeoutSeconds },
      };
    },
  },
  "unasked-status": {
    section: "2.2",
    seen: ({ strays }) =>
      strays.some(isStatusAfterPower) &&
      "After a power command, it sends a status that nobody asked for.",
  },
  "unasked-lines": {
    section: "2.2",
    seen: ({ strays, exchanges }) => {
      // Text after which nothing better came has been taken for the reply.
      const taken = exchanges.flatMap(({ reply }) => reply?.bare ? reply.value : []);
      const isOther = (stray: Stray): boolean =>
        !isStatusAfterPower(stray) && !taken.some((value) => stray.text.startsWith(value));
      return strays.some(isOther) && "It sends lines that answer no request.";
    },
  },
  "bare-errors": {
    section: "2.2",
    seen: (evidence) =>
      errorLines(evidence).some(({ text }) => /^ERR[1-4]/i.test(text)) &&
      "It sends an error alone, without the command that it answers.",
  },
  "explained-errors": {
    section: "2.3",
    seen: (evidence) =>
      errorLines(evidence).some(({ text }) => /ERR[1-4]\W+\w/i.test(text)) &&
      "It adds words to an error.",
  },
  "invalid-command": {
    section: "2.3",
    seen: (evidence) =>
      errorLines(evidence).some(({ reply }) => reply!.bare && !/ERR[1-4]/i.test(reply!.value)) &&
      "It refuses in words, in place of an error code.",
  },
  "closes-after-reply": {
    section: "5.3",
    seen: (evidence) => hasLimit(evidence, "hang-up") && "It hangs up after each reply.",
    note: "Leave keepConnection off.",
    cure: dropKeptConnection,
  },
  "one-reply": {
    section: "5.3",
    seen: (evidence) =>
      hasLimit(evidence, "silence") && "It answers only the first request of a connection.",
    note: `${ONE_EACH} Leave keepConnection off.`,
    cure: dropKeptConnection,
  },
  "digest-each-time": {
    section: "5.3",
    seen: (evidence) =>
      hasLimit(evidence, "refusal") && "It wants the password again with each request.",
    note: `${ONE_EACH} Leave keepConnection off.`,
    cure: dropKeptConnection,
  },
  "few-requests": {
    section: "5.3",
    seen: ({ habits }) =>
      habits?.limit && habits.requests > 1 &&
      `A connection takes only ${habits.requests} requests.`,
    note: "It gets a new connection after so many.",
  },
  "hangs-up-once": {
    section: "5.3",
    seen: ({ habits }) =>
      habits?.lapses.includes("hang-up") && "It hung up after a reply once, and not again.",
  },
  "spurious-erra": {
    section: "5.3",
    seen: ({ habits }) =>
      habits?.lapses.includes("refusal") &&
      "It once refused the password in the middle of a connection.",
  },
  "drops-first-controller": {
    section: "6",
    seen: ({ habits }) =>
      habits?.secondController === "replaces-first" &&
      "A second controller breaks the connection of the first.",
    cure: () => ({
      advice: "Let only one controller talk to it. Give others the hub's pass-through.",
    }),
  },
  "empty-password": {
    section: "5.2",
    seen: ({ passwordTries, config }) =>
      passwordTries.length > 0 && config.password === "" &&
      "It asks for a password, and that is empty.",
    note: 'Keep "password": "" in the inventory.',
  },
  "drops-challenge": {
    section: null,
    seen: ({ passwordTries }) =>
      passwordTries.some(({ outcome }) => outcome === "no-challenge") &&
      "It left a request for SHA-256 unanswered.",
  },
  "hangup-on-password": {
    section: "5.1",
    seen: (evidence) =>
      refusedMd5By(evidence, "hang-up") && "It hangs up on a digest that it does not take.",
  },
  "silent-on-password": {
    section: "5.1",
    seen: (evidence) =>
      refusedMd5By(evidence, "silence") && "It says nothing to a digest that it does not take.",
    cure: () => ({ advice: 'Give it "auth": "sha256", or each run may wait for that first.' }),
  },
} satisfies Record<string, FindingRow>;
