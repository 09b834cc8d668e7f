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
} as const;

/** The name of a quirk. */
export type Quirk = keyof typeof QUIRKS;

/** Whether `name` is the name of a quirk. */
export function isQuirk(name: string): name is Quirk {
  return Object.hasOwn(QUIRKS, name);
}
