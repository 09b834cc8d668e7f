import { PROJECTOR, spaced } from "./headings.ts";

// Tells projectors from the other devices that an AV list holds.

/** Displays speak PJLink too, and a "type" may well be a projector's technology or its model. */
const ALSO_OURS =
  /display|monitor|panel|\btv\b|\bvp\b|laser|lamp|lcd|dlp|lcos|\bled\b|throw|\bust\b|venue|install|interactive|portable|ceiling|\d|epson|panasonic|\bnec\b|sony|christie|barco|benq|optoma|ディスプレイ/;
const OTHER_TYPE =
  /matrix|switch|router|camera|\bptz|\bdsp\b|\bamp|mixer|speaker|\bmic|audio|\bpc\b|computer|server|player|control|touch ?panel|keypad|coder|codec|scaler|extender|\blift|\bmount\b|ion screen|or screen|\bpdu|\bups\b|printer|access point|lighting|dimmer|relay|receiver|transmitter/;
/** A room may be called "Control room" or "Audio lab", so a name needs one of these at its end. */
const OTHER_NAME =
  /\b(switch(er|es)?|routers?|gateway|dns|ntp|dhcp|(sub)?net ?mask|subnet|mask|cameras?|matrix|dsps?|amp(lifier)?s?|mixers?|printers?|servers?|pdus?|ups|access points?|touch ?panels?|(control )?processors?|controllers?|(en|de)coders?|codecs?|cam|ptz|nvx|nas|gw|(tp|sw)(?=[ -]?\d))([ -]?\d\d?)?$/;
const OTHER_SHEET =
  /\b(network\w*|netzwerk|vlans?|subnets?|audio|lighting|pcs|computers|players|old|archived?|retired|removed|scrapped|decommissioned|disposed|backup|alt)\b/;

/** A title that is only one of these is no place's name. */
const OTHER_TITLE =
  /^(audio|sound|microphones|mics|speakers|lighting|network(ing)?|pcs|computers|players|other( \w+)?)$|\bdo not use\b/;
const RETIRED =
  /^(retired|decommissioned|disposed( of)?|scrapped|removed|sold|stolen|out of service)$/;

function saysProjector(text: string): boolean {
  return PROJECTOR.test(spaced(text));
}

/** Whether a cell is the word for a projector, and nothing else. */
export function isWordForProjector(cell: string): boolean {
  return saysProjector(cell) && !/\p{L}{2}|\p{N}/u.test(spaced(cell).replace(PROJECTOR, ""));
}

/** Whether a status says that the device is gone. */
export function isRetired(status: string): boolean {
  return RETIRED.test(spaced(status));
}

/** What a title or a sheet's name says of the devices under it. */
export function subjectOf(title: string): "projectors" | "other" | "unknown" {
  const text = spaced(title).replace(/[^\p{L}\p{N}]+$/u, "");
  if (/\b(old|archived?|retired|removed|scrapped)\b/.test(text) && saysProjector(text)) {
    return "other";
  }
  if (saysProjector(text)) return "projectors";
  return OTHER_NAME.test(text) || OTHER_SHEET.test(text) ? "other" : "unknown";
}

/** Whether a title says that the devices under it are gone, as "Retired projectors" does. */
export function isTitleOfRetired(title: string): boolean {
  const words = spaced(title).replace(PROJECTOR, "").replace(/\b(units|devices|equipment)\b/, "");
  return RETIRED.test(words.replace(/\P{L}+/gu, " ").trim());
}

/** Whether a title inside a sheet names other devices. "Old library" may well be a place. */
export function isTitleOfOthers(title: string): boolean {
  const text = spaced(title.replace(/^h\d\./, "")).replace(/^[^\p{L}\p{N}]+|[^\p{L}\p{N}]+$/gu, "");
  if (isTitleOfRetired(title)) return true;
  return !saysProjector(title) && (OTHER_NAME.test(text) || OTHER_TITLE.test(text));
}

/** Whether a type is that of something for a projector, such as "Projector lift". */
function isAccessory(type: string): boolean {
  const after = type.split(PROJECTOR).at(-1)!.replace(/(ceiling|wall|floor)[ -]mount/, "");
  return OTHER_TYPE.test(after) || /^ screen/.test(after);
}

/** The test for a type that is none of ours. Where some say "projector", an unknown one is not. */
export function typeTest(types: readonly string[]): (type: string) => boolean {
  const someSaySo = [...new Set(types)].some(saysProjector);
  return (type) => {
    // What comes with a projector does not change what it is.
    const [text = ""] = spaced(type).split(/\b(?:with|mit|avec|con|and|incl)\b|w\/|[(+&,]/);
    if (saysProjector(text)) return isAccessory(text);
    return OTHER_TYPE.test(text) || (someSaySo && !ALSO_OURS.test(text));
  };
}

/** The test for a name that is another device's, in a list that has no types. */
export function nameTest(names: readonly string[]): (name: string) => boolean {
  const someSaySo = names.some(saysProjector);
  return (name) => {
    const text = spaced(name).replace(/^(default|core|network|main) |\s*(ip|address|:)$/g, "");
    const found = OTHER_NAME.exec(text);
    return !!found && !saysProjector(text) && (found.index === 0 || someSaySo);
  };
}
