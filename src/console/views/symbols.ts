import { PARTS } from "../../pjlink/mod.ts";
import { SIGNS } from "./wall.ts";
import { LEVEL_LOOKS, PART_LETTERS } from "./words.ts";

const levels = Object.entries(LEVEL_LOOKS);
const parts = PARTS.map((part) => `${PART_LETTERS[part]} ${part}`).join(", ");

/** What help says of the signs and words that are not plain by themselves. */
export const SYMBOLS: readonly { section: string; shown: string; help: string }[] = [
  ...[
    ["> *", "the cursor; a mark"],
    ["~ON", "stale: not read lately, so it may no longer be true"],
    ["? -", "not known; nothing to tell while it is off"],
    ["BLANK VIDEO AUDIO", "muted: picture and sound; the picture; the sound"],
    [PARTS.map((part) => PART_LETTERS[part]).join(" "), parts],
    [
      levels.map(([, { bar }]) => bar).join(" "),
      `each of those parts: ${levels.map(([level]) => level).join(", ")}`,
    ],
    ["lamp, LAMP", "the worst fault: a warning; an error"],
    ["██░░ 1310h", "lamp hours, and how much of the lamp's life they are"],
  ].map(([shown, help]) => ({ section: "In a row", shown: shown!, help: help! })),
  ...Object.entries(SIGNS).map(([help, [shown]]) => ({ section: "On the wall", shown, help })),
];
