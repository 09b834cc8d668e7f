/** A way in which a maker's projectors do harm on a command that is harmless to others. */
export type Hazard = "off-while-off" | "sound-opens-shutter";

/** All that depends on the maker. None of it has been tried on hardware. */
const MAKERS: readonly { maker: RegExp; hazard: Hazard; source: string }[] = [
  {
    // Each further off takes it one step down, to an eco standby that only Wake-on-LAN ends.
    maker: /barco/i,
    hazard: "off-while-off",
    source: "Barco's manual R5917789, 7.3, for its keys; PJLink is assumed to do the same",
  },
  {
    // Each AVMT sets picture and sound: 20 and 21 open the shutter, and 11 ends the sound's mute.
    maker: /panasonic/i,
    hazard: "sound-opens-shutter",
    source: "The PJLink tables in Panasonic's manuals for the PT-RZ570 and the PT-MZ670",
  },
];

/** Whether the projectors of a maker, as INF1 names it, have a hazard. */
export function hasHazard(manufacturer: string | undefined, hazard: Hazard): boolean {
  return MAKERS.some((row) => row.hazard === hazard && row.maker.test(manufacturer ?? ""));
}
