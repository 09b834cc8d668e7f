// Tells passwords from names, and from remarks that stand in a password's place.

const REMARK =
  /^(none|n\/a|no|yes|blank|empty|unknown|tb[acd]|keine?s?|なし|no password|not set|\(.*\)|[*•●?]+|(see|ask|same as) .*|ditto)$/i;
const USUAL =
  /^(admin\d?|login|pw|pwd|pin|pass(word)?\d*|panasonic|secret\d*|JBMIAProjectorLink)[:=]?$/i;

/** Whether a password's cell only says something about the password, as "none" and "****" do. */
export function isRemarkOnPassword(cell: string): boolean {
  return REMARK.test(cell.trim());
}

/** Whether a word that has no heading is likelier to be a login or a password than a name. */
export function looksLikePassword(word: string): boolean {
  return !/\s/.test(word) && (USUAL.test(word) || /[!@$%^*]|[a-z]\d+[a-z]{2}/.test(word));
}
