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
  3629: "Epson's own protocol",
  7142: "NEC's own protocol",
};

const CHAT_HOSTS: [host: RegExp, kind: string][] = [
  [/^hooks\.slack\.com$/, "slack"],
  [/^discord(app)?\.com$/, "discord"],
];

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
  const hasSameDigits = [...String(port)].sort().join("") === "2345";
  if (hasSameDigits && port !== 4352) return `port ${port} is used as written. Did you mean 4352?`;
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
  const [day = "*", , weekday = "*"] = rest;
  if (rest.length === 3 && !/^[*?]$/.test(day) && !/^[*?+]/.test(weekday)) {
    return `"${cron}" runs on those days of the month, and also on each of those weekdays. For the first Monday, write "*" and "MON#1".`;
  }
  if (minute !== "*" || rest.length !== 3 || !/^\d+$/.test(hour!)) return undefined;
  const once = `0 ${hour} ${rest.join(" ")}`;
  return `"${cron}" runs in each minute of that hour. For once, write "${once}".`;
}

/** A subnet such as "192.0.2.21/2", whose length has lost a digit. */
export function doubtAboutSubnet(subnet: string): string | undefined {
  const [, address, bits] = /^([\d.]+)\/([1-7])$/.exec(subnet) ?? [];
  if (!address || address.endsWith(".0.0.0")) return undefined;
  return `"${subnet}" lets in one of every ${
    2 ** Number(bits)
  } addresses in the world. For one machine, write "${address}".`;
}

/** A range for every year, such as "12-24..12-20", that leaves out only a few days. */
export function doubtAboutDates(from: string, to: string): string | undefined {
  if (from.length > 5) return undefined;
  const daysBetween = (Date.parse(`2024-${to}`) - Date.parse(`2024-${from}`)) / 86_400_000;
  const days = (daysBetween + 366) % 366 + 1;
  if (days < 335 || (from === "01-01" && to === "12-31")) return undefined;
  return `"${from}..${to}" is nearly the whole year. For the days between, write "${to}..${from}".`;
}

/** The warning does not repeat the address, which is a secret. */
export function doubtAboutChannel(kind: string, url: string): string | undefined {
  const { hostname = "", protocol, port } = URL.parse(url) ?? {};
  if (protocol === "smtp:" && port === "465") return 'port 465 usually needs "smtps://".';
  const meant = CHAT_HOSTS.find(([host]) => host.test(hostname))?.[1];
  if (!meant || meant === kind || url.endsWith("/slack")) return undefined;
  return `its "kind" is "${kind}", but its address is one for "${meant}".`;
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
