/** What each action is on the wire, and what makes it true; written apart from the queue's own. */
export function meaningOf(action, device, detail = "") {
  const bit = Number(action.on ?? action.up);
  switch (action.kind) {
    case "power":
      return [`%1POWR ${bit}`, ({ power }) => ["on", "warming"].includes(power) === action.on];
    case "input": {
      const code =
        Object.keys(device.inputs).find((code) => device.inputs[code] === action.input) ??
          action.input;
      return [`%1INPT ${code}`, ({ input }) => input === code];
    }
    case "mute": {
      const both = detail === "picture only" ? ["video"] : ["video", "audio"];
      const parts = { video: ["video"], audio: ["audio"], both }[action.part];
      const line = `%1AVMT ${{ video: 1, audio: 2, both: 3 }[action.part]}${bit}`;
      return [line, (seen) => parts.every((part) => seen[part] === action.on)];
    }
    case "freeze":
      return [`%2FREZ ${bit}`, ({ frozen }) => frozen === action.on];
    default: {
      const line = `%2${action.channel === "speaker" ? "S" : "M"}VOL ${bit}`;
      return [line, (seen) => seen.line === line && seen.reply === "OK"];
    }
  }
}

/** Whether a line that arrived stands for a command's line. To stay muted, the picture is set with the sound. */
export function carries(arrived, line) {
  return arrived === line || (line === "%1AVMT 21" && arrived === "%1AVMT 31");
}
