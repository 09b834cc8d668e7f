import type { DeviceSpec } from "./device.ts";

/** One projector of a simulated venue: the device, and its entry in an inventory. */
export interface VenueMember {
  device: Partial<DeviceSpec> & { name: string };
  entry: { groups: string[]; inputs?: Record<string, string>; notes?: string };
  offline?: boolean;
}

const HALL = { groups: ["hall"], inputs: { "32": "Lectern" } };
const GALLERY = { groups: ["gallery"], inputs: { "31": "Player" } };
const ROOMS = { groups: ["rooms"] };
const LASER = { manufacturer: "Lumen Works", model: "LZ-7000" };
const OLDER = { manufacturer: "Northlight", model: "N-420", class: 1 } as const;

const MUSEUM: VenueMember[] = [
  {
    device: {
      name: "Hall A left",
      power: "on",
      input: "32",
      lampHours: [1310],
      password: "curtain",
    },
    entry: HALL,
  },
  {
    device: {
      name: "Hall A right",
      power: "on",
      input: "32",
      lampHours: [2840],
      errors: "010000",
      password: "curtain",
    },
    entry: { ...HALL, notes: "Spare lamp in the rack room" },
  },
  { device: { name: "講堂", lampHours: [402], password: "sakura", auth: ["sha256"] }, entry: HALL },
  { device: { name: "Foyer", ...LASER, quirks: ["no-lamp"] }, entry: { groups: ["public"] } },
  {
    device: { name: "Gallery 1", ...LASER, power: "on", input: "31", quirks: ["no-lamp"] },
    entry: GALLERY,
  },
  {
    device: { name: "Gallery 2", power: "on", input: "31", errors: "000020", filterHours: 2950 },
    entry: GALLERY,
  },
  {
    device: { name: "Gallery 3", power: "on", input: "31", deadInputs: ["31"], lampHours: [760] },
    entry: GALLERY,
  },
  {
    device: {
      name: "Dome",
      model: "PX 900 Twin",
      power: "on",
      input: "31",
      lampHours: [1980, 1875],
    },
    entry: { groups: ["public"] },
  },
  {
    device: {
      name: "Café",
      ...OLDER,
      power: "on",
      lampHours: [2215],
      quirks: ["lower-case", "latin1-name", "odd-unmuted", "wordy-class", "blank-only"],
    },
    entry: { groups: ["public"], inputs: { "11": "Signage", "31": "HDMI1" } },
  },
  { device: { name: "Seminar 1", lampHours: [95], quirks: ["shifted-inputs"] }, entry: ROOMS },
  {
    device: { name: "Seminar 2", ...OLDER, lampHours: [1530], quirks: ["standby-busy"] },
    entry: { ...ROOMS, inputs: { "11": "Computer", "31": "HDMI1" } },
  },
  { device: { name: "Studio" }, entry: ROOMS, offline: true },
];

/** How many projectors the museum has. */
export const MUSEUM_SIZE = MUSEUM.length;

function identity(index: number): Pick<DeviceSpec, "serial" | "mac"> {
  const number = index + 1;
  const mac = `02${number.toString(16).padStart(10, "0")}`.replace(/..(?!$)/g, "$&:");
  return { serial: `AC${100_000 + number}`, mac };
}

/** The nth of any number of healthy projectors, twenty to a floor, every other one on. */
export function ordinaryMember(index: number): VenueMember {
  return {
    device: {
      ...identity(index),
      name: `Room ${index + 1}`,
      power: index % 2 === 0 ? "standby" : "on",
      lampHours: [100 + index * 397 % 2500],
    },
    entry: { groups: [`floor${Math.floor(index / 20) + 1}`] },
  };
}

const SUBJECTS = [
  "Arts",
  "Law",
  "Physics",
  "Music",
  "Medicine",
  "Library",
  "Business",
  "Biology",
  "History",
  "Design",
  "Maths",
  "Nursing",
  "Sports",
];
const WINGS = ["", " North", " South", " East", " West"];
/** How many projectors each building has, in turn. */
const BUILDING_SIZES = [24, 41, 16, 58, 33, 87, 49, 112, 70];

/** A number from 0 to 999 that looks random, and is the same on every run. */
function draw(index: number, salt: number): number {
  const mixed = Math.imul(index + 1, 0x9e3779b1) ^ Math.imul(salt, 0x85ebca6b);
  return (Math.imul(mixed ^ mixed >>> 15, 0xc2b2ae35) >>> 8) % 1000;
}

/** The nth projector of a campus: buildings of many sizes, some busy, and one in forty in trouble. */
function campusMember(index: number): VenueMember {
  const sizeOf = (building: number): number => BUILDING_SIZES[building % BUILDING_SIZES.length]!;
  let building = 0;
  let room = index - MUSEUM.length;
  while (room >= sizeOf(building)) {
    room -= sizeOf(building);
    building++;
  }
  const round = Math.floor(building / SUBJECTS.length);
  const place = SUBJECTS[building % SUBJECTS.length]! + (WINGS[round] ?? ` ${round}`);
  const luck = draw(index, 1);
  return {
    device: {
      ...identity(index),
      name: `${place} ${101 + Math.floor(room / 14) * 100 + room % 14}`,
      power: draw(index, 2) < 150 + draw(building, 3) * 0.7 ? "on" : "standby",
      input: draw(index, 4) < 800 ? "31" : "32",
      lampHours: [luck >= 995 ? 2750 : Math.floor(100 + draw(index, 5) * 2.5)],
      ...luck >= 8 && luck < 16 && { errors: luck < 13 ? "000010" : "002000" },
      ...luck >= 16 && luck < 22 && { deadInputs: ["31", "32"] },
    },
    entry: { groups: [place.toLowerCase().replace(" ", "-")] },
    offline: luck < 8,
  };
}

/** The nth projector of a museum with a few faults; a campus follows its own dozen. */
export function museumMember(index: number): VenueMember {
  const member = MUSEUM[index];
  if (!member) return campusMember(index);
  return { ...member, device: { ...identity(index), ...member.device } };
}

/** The museum's scenes, for the groups that exist. */
export function museumScenes(members: readonly VenueMember[]): Record<string, object[]> {
  const open = [
    { target: "@hall", power: "on", input: "Lectern", mute: false },
    { target: "@gallery", power: "on", input: "Player", mute: false },
    { target: "@public", power: "on" },
  ].filter(({ target }) => members.some(({ entry }) => entry.groups.includes(target.slice(1))));
  return { open, close: open.map(({ target }) => ({ target, power: "off" })) };
}
