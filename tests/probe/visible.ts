// Which quirks a probe can see, written from what each does on the wire, and not from the probe.

/** Seeing them takes what a probe must not do. */
export const NEVER_SEEN = [
  "sticky-slot",
  "button-inputs",
  "lights-after-cooling",
  "takes-early-lines",
  "hangup-on-password",
  "silent-on-password",
];

const words = (text) => text.trim().split(/\s+/);
const WHILE_LIT = words("odd-unmuted unlisted-input unknown-signal failure-on-warning");
const IN_STANDBY = words("standby-busy no-lamp-in-standby");
const ON_INPUT = words("no-signal-busy no-signal-failure early-on slow-input deaf-after-input");
const ON_MUTE = words("blank-only refuses-repeat no-sound");
/** These are over within seconds of a change of power. */
const BRIEF = words(
  "no-transitions ok-while-busy early-on slow-stop failure-after-on on-while-cooling",
);
const ON_POWER = [
  ...BRIEF,
  ...words("deaf-after-power slow-start lamp-fails eco-standby zero-hours-in-standby"),
];
const NEED_EXERCISE = [...ON_INPUT, ...ON_MUTE, ...ON_POWER, "unasked-status", "ignores-commands"];
const IN_IDENTITY = words(`latin1-name shift-jis-name wordy-class lamp-without-flag no-lamp
  shifted-inputs eco-on-second-off sound-opens-shutter silent-class2`);
const IN_CLASS_2 = words("shifted-inputs no-signal-failure unknown-signal");
const ERROR_FORMS = words("bare-errors explained-errors");

/** The quirks that each quirk hides, on a projector that is found on or in standby. */
const HIDES = {
  "failure-on-warning": (isOn) =>
    isOn
      ? [...NEED_EXERCISE, ...WHILE_LIT, ...IN_STANDBY, ...IN_IDENTITY]
      : [...ON_INPUT, ...ON_MUTE, ...WHILE_LIT, ...ON_POWER, "no-lamp"],
  "ignores-commands": (isOn) => [
    ...ON_POWER,
    ...ON_INPUT,
    ...ON_MUTE,
    ...isOn ? IN_STANDBY : WHILE_LIT,
  ],
  "lamp-fails": (isOn) =>
    isOn ? BRIEF : [...BRIEF, ...ON_INPUT, ...ON_MUTE, ...WHILE_LIT, "zero-hours-in-standby"],
  "eco-standby": (isOn) => isOn ? [...ON_POWER, ...IN_STANDBY] : [],
  "deaf-after-power": () => BRIEF,
  "slow-replies": () => [...BRIEF, "slow-input"],
  "early-on": () => ["no-transitions", "ok-while-busy"],
  "unlisted-input": () => ON_INPUT,
  "deaf-after-input": () => ["slow-input"],
  "standby-busy": () => ["no-lamp-in-standby", "zero-hours-in-standby"],
  "no-lamp": () => ["lamp-without-flag", "no-lamp-in-standby"],
  "latin1-name": () => ["shift-jis-name"],
  "shift-jis-name": () => ["latin1-name"],
  "sound-opens-shutter": () => ["eco-on-second-off"],
  "silent-class2": () => [...IN_CLASS_2, "partial-class2"],
  "partial-class2": () => IN_CLASS_2,
  "closes-after-reply": () => words("spurious-erra one-reply hangs-up-once digest-each-time"),
  "digest-each-time": () => ["spurious-erra", "one-reply"],
  "one-reply": () => ["spurious-erra"],
};

/** What two quirks hide only together. */
const PAIRS = [
  // Neither 31 nor 30 is then the state that it reads as being in.
  ["no-sound", "odd-unmuted", ["refuses-repeat"]],
  // No hours are left that could be 0.
  ...words("no-lamp no-lamp-in-standby lamp-without-flag").flatMap((lamp) =>
    words("silent-class2 partial-class2").map((silent) => [lamp, silent, ["zero-hours-in-standby"]])
  ),
  // With the delay before its replies, the slow start is over by the time that it can hear.
  ["deaf-after-power", "slow-replies", ["slow-start"]],
  // Nothing that it answers is then an error with a code.
  ...words("failure-on-warning ignores-commands eco-standby")
    .map((stuck) => [stuck, "invalid-command", ERROR_FORMS]),
  // It is never lit, and in standby it tells nothing.
  ...words("ignores-commands lamp-fails failure-on-warning")
    .map((dark) => [dark, "standby-busy", [...IN_IDENTITY, "stray-err1"]]),
];

/** Whether its lamp is asked for in standby alone. Only a Class 2 query then says if it has one. */
export function isLampInDoubt(quirks, { power, exercise }) {
  const has = (...names) => names.some((name) => quirks.includes(name));
  const staysDark = !exercise || has("ignores-commands", "lamp-fails", "failure-on-warning");
  return power === "standby" && staysDark && has("no-lamp", "no-lamp-in-standby");
}

/** The quirks that the probe must name. It may name the others that the projector has. */
export function visibleAmong(quirks, { power, exercise }) {
  const isOn = power === "on";
  const hidden = [
    ...NEVER_SEEN,
    ...exercise ? [] : [...NEED_EXERCISE, ...isOn ? IN_STANDBY : WHILE_LIT],
    ...!exercise && !isOn && quirks.includes("standby-busy") ? [...IN_IDENTITY, "stray-err1"] : [],
    ...!exercise && isOn && quirks.includes("invalid-command") ? ERROR_FORMS : [],
    ...isLampInDoubt(quirks, { power, exercise }) ? ["lamp-without-flag"] : [],
    ...isLampInDoubt(quirks, { power, exercise }) && quirks.some((one) => /class2/.test(one))
      ? ["no-lamp", "no-lamp-in-standby"]
      : [],
    ...quirks.flatMap((quirk) => HIDES[quirk]?.(isOn).filter((other) => other !== quirk) ?? []),
    ...PAIRS.flatMap(([a, b, hides]) => quirks.includes(a) && quirks.includes(b) ? hides : []),
  ];
  return quirks.filter((quirk) => !hidden.includes(quirk));
}
