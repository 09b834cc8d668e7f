import { readMute } from "../pjlink/mod.ts";
import { hasHazard } from "../projector/makers.ts";
import { type Cure, type Evidence, type FindingRow, seconds } from "./finding_row.ts";
import { WAIT_MS } from "./power_change.ts";
import { type PowerChange, type PowerReading, type Setting, surveyed } from "./record.ts";

// Findings on how a projector takes commands.

/** A silence or a delay that is shorter than this is an ordinary reply (6). */
const NOTABLE_SECONDS = 2.2;
/** How long a start may be silent, or show nothing, without `startSeconds`. */
const USUAL_START_SECONDS = 25;
const MOST_START_SECONDS = 150;

function isNotable(count: number | null): boolean {
  return count !== null && count >= NOTABLE_SECONDS;
}

function saw(change: PowerChange | undefined, ...values: PowerReading["value"][]): boolean {
  return !!change?.readings.some(({ value }) => values.includes(value));
}

function settingsFor({ exercise }: Evidence, line: string): Setting[] {
  return exercise?.settings.filter((setting) => setting.line === line) ?? [];
}

function setStartSeconds({ timings, config }: Evidence): Cure | false {
  const longest = Math.max(
    timings.silentSeconds ?? 0,
    timings.startDelaySeconds ?? 0,
    timings.ignoresInputSeconds ?? 0,
  );
  const startSeconds = Math.min(MOST_START_SECONDS, Math.ceil(longest / 10) * 10 + 10);
  return longest > Math.max(USUAL_START_SECONDS, config.startSeconds ?? 0) && {
    advice: `Give it "startSeconds": ${startSeconds}, or a start may pass for a failure.`,
    settings: { startSeconds },
  };
}

export const CHANGE_FINDINGS = {
  "deaf-after-power": {
    section: "6",
    seen: ({ timings }) =>
      isNotable(timings.silentSeconds) &&
      `It answers nothing for ${seconds(timings.silentSeconds)} after a change of power.`,
    cure: setStartSeconds,
  },
  "slow-start": {
    section: "4.2",
    seen: ({ timings }) =>
      isNotable(timings.startDelaySeconds) &&
      `It still reads as in standby ${seconds(timings.startDelaySeconds)} after it took power on.`,
    cure: setStartSeconds,
  },
  "slow-stop": {
    section: "4.2",
    seen: ({ timings }) =>
      isNotable(timings.stopDelaySeconds) &&
      `It still reads as on ${seconds(timings.stopDelaySeconds)} after it took power off.`,
  },
  "no-transitions": {
    section: "4.2",
    seen: ({ exercise }) =>
      saw(exercise?.on, "unready") && !saw(exercise?.on, "warming", "cooling") &&
      !saw(exercise?.off, "cooling") && "It never says that it is warming up or cooling down.",
  },
  "early-on": {
    section: "4.2",
    seen: ({ timings }) =>
      timings.ignoresInputSeconds !== null &&
      `It reads as on at once, and for up to ${
        seconds(timings.ignoresInputSeconds)
      } says OK to an input and ignores it.`,
    note: "The input is sent again.",
    cure: setStartSeconds,
  },
  "ok-while-busy": {
    section: "2.3",
    seen: ({ exercise }) =>
      exercise?.on?.ignoredCommand && "While it starts, it says OK to a command and ignores it.",
    note: "The command is sent again.",
  },
  "failure-after-on": {
    section: "4.2",
    seen: ({ timings }) =>
      timings.failureSeconds !== null &&
      `It reports a failure for ${seconds(timings.failureSeconds)} as it starts, and has none.`,
  },
  "on-while-cooling": {
    section: "4.2",
    seen: ({ exercise }) => {
      const values = exercise?.off?.readings.map(({ value }) => value) ?? [];
      const wentOut = values.findIndex((value) => value === "cooling" || value === "standby");
      return wentOut >= 0 && values.includes("on", wentOut) && "It reads as on while it cools.";
    },
  },
  "lamp-fails": {
    section: null,
    seen: ({ exercise }) =>
      exercise?.on?.ending === "fell-back" && "It began to start, and did not light.",
    cure: () => ({
      advice: "It cannot be used. Look at its warning lights, and have its lamp checked.",
    }),
  },
  "ignores-commands": {
    section: "2.3",
    seen: ({ exercise }) =>
      (exercise?.on?.ending === "ignored" || exercise?.off?.ending === "ignored") &&
      `It said OK to a change of power, and did nothing for ${seconds(WAIT_MS.sign / 1000)}.`,
    cure: () => ({
      advice: "Commands to it fail. In its menu, allow control over the network, and switch off " +
        'any lock. If it does light later, give it "startSeconds".',
    }),
  },
  "refuses-power": {
    section: "4.1",
    seen: ({ exercise }) =>
      (exercise?.on?.ending === "refused" || exercise?.off?.ending === "refused") &&
      "It refused a change of power.",
    cure: () => ({
      advice: "In its menu, allow control over the network, and choose network standby.",
    }),
  },
  "stops-answering": {
    section: null,
    seen: ({ exercise }) =>
      (exercise?.on?.ending === "silent" ||
        [exercise?.on, exercise?.off].some((change) => change?.ending === "unreachable")) &&
      "It stopped answering in the middle of the probe.",
    cure: () => ({ advice: "Check its mains and its network cable, and probe it again." }),
  },
  "eco-standby": {
    section: "6",
    seen: ({ exercise }) =>
      (exercise?.off?.ending === "silent" ||
        (exercise?.on?.ending === "fell-back" &&
          exercise.on.readings.at(-1)!.value === "silence")) && "Its network goes off in standby.",
    cure: () => ({ advice: "It can't be switched on. Choose network standby in its menu." }),
  },
  "slow-input": {
    section: "4.4",
    seen: ({ timings }) =>
      isNotable(timings.inputDelaySeconds) &&
      `It still tells the old input ${seconds(timings.inputDelaySeconds)} after it took a new one.`,
  },
  "deaf-after-input": {
    section: "6",
    seen: ({ timings }) =>
      isNotable(timings.inputSilentSeconds) &&
      `It answers nothing for ${seconds(timings.inputSilentSeconds)} after a change of input.`,
    note: "A blank just after an input waits that long.",
  },
  "refuses-repeat": {
    section: "2.3",
    seen: ({ exercise }) =>
      exercise?.settings.some(({ line, before, reply }) =>
        reply?.error === "ERR3" && line.endsWith(` ${before}`)
      ) && 'It answers "busy" to a command for the state that it is in.',
  },
  "blank-only": {
    section: "4.5",
    seen: (evidence) =>
      settingsFor(evidence, "%1AVMT 20")[0]?.reply?.error === "ERR2" &&
      "It cannot mute picture and sound apart.",
    note: "Use blank, which mutes both.",
  },
  "no-sound": {
    section: "4.6",
    seen: (evidence) =>
      settingsFor(evidence, "%1AVMT 31").some(({ after }) => after === "11") &&
      "It has no sound, so that a blank reads back as the picture's mute.",
  },
  "sound-opens-shutter": {
    section: "4.5",
    seen: (evidence) => {
      const [tried] = settingsFor(evidence, "%1AVMT 20");
      if (!tried || !readMute(tried.before ?? "")?.video || tried.reply?.error) {
        return hasHazard(surveyed(evidence, "%1INF1 ?"), "sound-opens-shutter") &&
          "By its maker's manual, a change of the sound's mute shows the picture.";
      }
      return readMute(tried.after ?? "")?.video === false &&
        "A change of the sound's mute shows the picture.";
    },
    cure: (evidence) =>
      !hasHazard(surveyed(evidence, "%1INF1 ?"), "sound-opens-shutter") &&
      { advice: "Do not end the sound's mute while the picture is to stay hidden." },
  },
} satisfies Record<string, FindingRow>;
