/** The ways in which real projectors bend the rules, by the name that `--quirk` takes. */
export const QUIRKS = {
  "lower-case": "greets and replies in lower case",
  "messy-lines": "pads lines with NUL, CRLF and empty lines, and splits them",
  "unasked-status": "follows the OK of a power command with an unasked, stale status",
  "latin1-name": "sends its name in Latin-1",
  "shift-jis-name": "sends its name in Shift_JIS",
  "wordy-class": 'answers CLSS with "Class 1" or "Class 2"',
  "lamp-without-flag": "gives lamp hours with no on/off flag",
  "no-lamp": "answers LAMP with ERR1, as a laser model does",
  "odd-unmuted": "reports 20 in place of 30 when nothing is muted",
  "blank-only": "answers video-only and audio-only mute with ERR2",
  "standby-busy": "answers every query but POWR with ERR3 in standby",
  "deaf-after-power": "answers nothing for 10 s after a power change",
  "slow-start": "still reports standby 12 s after it accepted power on",
  "no-transitions": "never reports warming or cooling",
  "ignores-commands": "answers OK and does nothing",
  "silent-class2": "claims Class 2 and never answers a Class 2 command",
  "slow-replies": "takes 3 s to reply",
  "closes-after-reply": "closes the connection after every reply",
  "sticky-slot": "keeps its one connection slot taken for 30 s after an abrupt close",
  "late-greeting": "greets after 300 ms, and loses what is sent before that",
  "spurious-erra": "sends ERRA once in a working connection",
  "hangup-on-password": "hangs up on a wrong password, with no ERRA",
  "button-inputs": "takes input codes that it does not list as presses of remote-control buttons",
  "shifted-inputs": "has HDMI1 on 32, and DVI on 31",
  "unlisted-input": "leaves its current input out of INST",
  "hung": "greets, then never replies",
  "refuses-repeat": "answers ERR3 to a command for the state that it is in",
  "lamp-fails": "warms up, fails to light, cools down and reports a lamp error",
  "no-signal-busy": "answers INPT ? with ERR3 on input 32, which has no signal",
  "no-signal-failure": "answers IRES ? with ERR4 on input 32, which has no signal",
  "eco-standby": "turns its network off once it has cooled down",
  "ok-while-busy": "answers OK to commands during a power change, and ignores them",
  "early-on": "reports on at once, and for 10 s answers OK to INPT and ignores it",
  "slow-stop": "still reports on 6 s after it accepted power off",
  "slow-input": "still reports the old input 3 s after it accepted a new one",
  "deaf-after-input": "answers nothing for 8 s after it accepted an input",
  "no-sound": "has no sound, so that a blank reads back as 11",
  "one-reply": "answers only the first request of a connection, and leaves it open",
  "hangs-up-once": "hangs up after its very first reply, and never again",
  "bare-errors": "sends ERR1 to ERR4 alone on the line",
  "explained-errors": "follows ERR1 to ERR4 with some words",
  "invalid-command": 'sends "Invalid Command" in place of ERR1',
  "partial-class2": "answers %2INPT and %2INST, and no other Class 2 query",
  "drops-challenge": "takes SHA-256 only, and leaves the first request for it unanswered",
  "silent-on-password": "answers nothing to a wrong password",
  "empty-password": "asks for a digest, and has an empty password",
  "open-greeting": "greets without a CR",
  "no-lamp-in-standby": "answers LAMP with ERR1 in standby only",
  "stray-err1": "answers its second ERST ? with ERR1",
  "digest-each-time": "wants the digest with each request, and says ERRA without",
  "eco-on-second-off": "is a Barco, and turns its network off if it is told off while off",
  "lights-after-cooling": "accepts power on while it cools, and lights once it is cool",
  "failure-after-on": "answers ERR4 for 3 s after it accepted power on",
  "failure-on-warning": "has a filter warning, and answers queries but ERST with ERR4 while lit",
  "on-while-cooling": "reports on once while it cools",
  "sound-opens-shutter": "is a Panasonic, on which each AVMT sets both picture and sound",
  "zero-hours-in-standby": "gives 0 lamp and filter hours in standby",
  "unknown-signal": "answers IRES ? with *",
  "takes-early-lines": "answers, in order, lines that come before its last reply",
} as const;

/** The name of a quirk. */
export type Quirk = keyof typeof QUIRKS;

/** For how many milliseconds the quirks that have a time last. */
export const QUIRK_TIMES = {
  "deaf-after-power": 10_000,
  "slow-start": 12_000,
  "slow-stop": 6000,
  "slow-input": 3000,
  "deaf-after-input": 8000,
  "early-on": 10_000,
  "failure-after-on": 3000,
  "slow-replies": 3000,
  "late-greeting": 300,
} satisfies Partial<Record<Quirk, number>>;
export type QuirkTimes = typeof QUIRK_TIMES;

/** Whether `name` is the name of a quirk. */
export function isQuirk(name: string): name is Quirk {
  return Object.hasOwn(QUIRKS, name);
}
