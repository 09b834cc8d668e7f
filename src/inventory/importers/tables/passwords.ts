// Tells passwords from names, and from remarks that stand in a password's place.

const NONE =
  "none|no|n/a|n\\.a\\.|blank|empty|not set|no password|keine?s?|ohne|nein|aucun|néant|non|" +
  "pas de mot de passe|ningun[ao]|sin contraseña|nessun[ao]?|nenhuma?|geen|ingen|brak|нет|" +
  "なし|無し|无|無|없음";
const ELSEWHERE =
  `yes|unknown|tb[acd]|(see|ask|same as|siehe) .*|ditto|dito|idem|s\\. ?o\\.|["〃″]|同上`;
const REMARK = new RegExp(`^(${NONE}|${ELSEWHERE}|\\(.*\\)|[*•●?]+)$`, "i");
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

/** Whether a password reads like words in some language. PJLink's are ASCII letters and digits. */
export function mayBeWords(password: string): boolean {
  return /\S \S/.test(password) || !/[\x21-\x7e]/.test(password);
}
