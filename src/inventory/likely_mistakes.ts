import type { Scene } from "./inventory.ts";

// Values that are valid, and seldom what their writer meant. Each keeps its meaning, and gets a
// warning that says what that is. Each function returns the warning, if there is cause for one.

/** Zones without summer time, each with the place that people mean by it. */
const FIXED_ZONES: Record<string, string> = {
  EST: "America/New_York",
  MST: "America/Denver",
  GMT: "Europe/London",
};
const OTHER_PORTS: Record<number, string> = {
  22: "SSH",
  23: "Telnet",
  80: "web pages",
  443: "web pages",
};

export function doubtAboutZone(name: string): string | undefined {
  const place = FIXED_ZONES[name.toUpperCase()];
  if (place) {
    return `"${name}" has no summer time. If your clocks change, write a place, such as "${place}".`;
  }
  const [, sign, hours] = /^Etc\/GMT([+-])([1-9]\d?)$/i.exec(name) ?? [];
  if (sign) {
    const way = sign === "+" ? "behind" : "ahead of";
    return `"${name}" is ${hours} h ${way} UTC, all year. A place, such as "Europe/Berlin", is safer.`;
  }
  if (!/^[+-]\d/.test(name)) return undefined;
  return `"${name}" has no summer time. If your clocks change, write a place, such as "Europe/Berlin".`;
}

/** A number as it was typed, such as "3.000", where thousands up to `most` would make sense too. */
export function doubtAboutNumber(key: string, typed: string, most: number): string | undefined {
  const thousands = Number(typed.replace(".", ""));
  const looksLikeThousands = /^[1-9]\d{0,2}\.\d{3}$/.test(typed);
  if (!looksLikeThousands || thousands > most || key.endsWith("Seconds")) return undefined;
  const value = Number(typed);
  return `"${key}" is ${value}, since the dot is a decimal point. For thousands, write ${thousands}.`;
}

export function doubtAboutGroup(group: string): string | undefined {
  const parts = group.split(/[,;]/).map((part) => part.trim()).filter(Boolean);
  if (parts.length < 2) return undefined;
  const list = JSON.stringify(parts).replaceAll('","', '", "');
  return `"${group}" is one group, with a comma in its name. For several, write ${list}.`;
}

export function doubtAboutHost(host: string): string | undefined {
  if (!/^\d+\.\d+\.[^.]+(\.[^.]+)?$/.test(host) || !/[^\d.]/.test(host)) return undefined;
  return `"${host}" is not an IP address, so it is looked up as a name. Is it mistyped?`;
}

export function doubtAboutPort(port: number): string | undefined {
  return OTHER_PORTS[port] &&
    `port ${port} is usually for ${OTHER_PORTS[port]}. PJLink has 4352, unless it was changed.`;
}

/** The warning does not repeat the password. */
export function doubtAboutPassword(password: string): string | undefined {
  if (!/^(\$\{\w+\}|\$[A-Z]+_[A-Z_]+|%[A-Z_]{3,}%)$/.test(password)) return undefined;
  return 'its "password" looks like a variable, and is sent as it stands. For a variable, write "passwordEnv".';
}

export function doubtAboutCron(cron: string): string | undefined {
  const [minute, hour, ...rest] = cron.split(/\s+/);
  if (minute !== "*" || rest.length !== 3 || !/^\d+$/.test(hour!)) return undefined;
  const once = `0 ${hour} ${rest.join(" ")}`;
  return `"${cron}" runs in each minute of that hour. For once, write "${once}".`;
}

/** The scenes of an entry of hours, which may have changed places. */
export function doubtAboutScenes(
  open: Scene | undefined,
  closed: Scene | undefined,
): string | undefined {
  const switchesOnly = (scene: Scene | undefined, power: string): boolean => {
    const powers = scene?.steps.flatMap((step) => step.power ?? []) ?? [];
    return powers.length > 0 && powers.every((one) => one === power);
  };
  if (!switchesOnly(open, "off") || !switchesOnly(closed, "on")) return undefined;
  return 'it switches off at opening, and on at closing. Have "open" and "closed" changed places?';
}
