import { foldName } from "../../../text/names.ts";

// What the heading of a column, or the key in a list, says by itself.

/** The headings of each field, best first, without spaces, punctuation or case. */
const WORDS = {
  passwordEnv: "passwordenv",
  passwordFile: "passwordfile",
  password: "password pin pass pw pwd passcode passwd passwort kennwort motdepasse contraseña " +
    "senha wachtwoord lösenord hasło パスワード пароль 密码 密碼 비밀번호",
  port: "port tcpport portnumber puerto porta poort ポート ポート番号 порт 端口 포트",
  host: "ipaddress ip ipaddresses ips ipaddr ipv4 ipv4address ipadresse adresseip direcciónip " +
    "indirizzoip endereçoip ipadres adresip ipadress ipアドレス ipадрес ip地址 ip位址 ip주소 ipv6 " +
    "host hostname dnsname fqdn ホスト名 networkaddress address adresse アドレス адрес 地址 주소",
  room: "room roomname roomnumber roomno classroom space raum saal salle sala aula ruimte lokaal " +
    "部屋 部屋名 教室 教室名 аудитория 房间 강의실",
  location: "location building site area standort gebäude bâtiment edificio gebouw 場所 設置場所 " +
    "корпус 位置 위치",
  groups: "groups group zone tags gruppen gruppe groupes groupe grupos grupo gruppi gruppo " +
    "groepen groep グループ группы группа 分组 群組 그룹",
  type: "devicetype equipmenttype type category kind gerätetyp typ tipo 種別 種類",
  name: "name devicename device displayname label bezeichnung gerät nom nombre nome naam namn " +
    "nazwa 名前 名称 機器名 名 имя название 名稱 设备名称 이름 명칭",
  notes: "notes note comments comment remarks description notizen bemerkungen bemerkung " +
    "remarques notas opmerkingen 備考 примечание 备注 備註 비고",
  enabled: "enabled active inuse aktiv actif activo 有効",
  disabled: "disabled inactive retired",
  lampLifeHours: "lamplifehours",
};

/** What a column can become. */
export type Field = keyof typeof WORDS;
/** Where a heading has the words of two fields, as "IP port" has, the earlier field counts. */
export const FIELDS = Object.keys(WORDS) as Field[];

/**
 * Whose value a column holds. "Projector IP" says `ours`, and "IP" is `plain`. "Left IP" has a
 * word that is `unknown`, and "Switch IP" is that of something `other`.
 */
export type Owner = "ours" | "plain" | "unknown" | "other";

/** What a heading says. `order` is the place of its word among those of its field. */
export interface Meaning {
  field: Field | undefined;
  owner: Owner;
  order: number;
}

/** The word for a projector, in many languages. */
export const PROJECTOR =
  /(?:video|vidéo)?proje[ck]t(?:ors?|oren|eurs?|ore)|proyector(?:es)?|proiettor[ei]|beamer|pj ?link|\bpj\b|\bproj\b|プロジェクター?|投影[机仪機]|проекторы?|프로젝터/u;
const EACH_PROJECTOR = new RegExp(PROJECTOR, "gu");
const OTHER = new RegExp(
  "\\b(switch\\w*|sw|gateway|gw|router|dns|ntp|server|subnet\\w*|\\w*maske?|mac|web\\w*|https?|" +
    "admin\\w*|login|wi ?fi|wlan|crestron|extron|amx|controller|processor|panel|pc|computer|player|" +
    "camera|matrix|dsp|amp|amplifier|pdu|ups|old|previous|former|alte?|e? ?mail|street|postal|" +
    "patch|wall|jack|vlan|hdmi|video|input|serial|rs ?232|com|telnet|ssh|snmp|user\\w*|contact|" +
    "model\\w*|make|manufacturer|vendor|brand|firmware|version|status|date)\\b|" +
    "スイッチ|ゲートウェイ|サブネット|旧|交换机|网关",
  "u",
);
const FILLER =
  /^(address|addr|no|nr|number|static|optional|network|lan|control|device|of|the|v4|du|de|del)$/;
/** A cell such as "no IP yet" is a remark, and no heading. */
const REMARK = /\b(not|yet|needs?|tb[acd]|pending|missing|unknown|ask|see)\b|^no\b/;
const SECRET =
  /pass|\bpwd?\b|\bpin\b|secret|token|kennwort|contraseña|senha|wachtwoord|パスワード|пароль|密[码碼]|비밀번호/iu;
const LONGEST_HEADING = 80;
const MOST_WORDS = 6;

const BY_WORD = new Map(
  FIELDS.flatMap((field) => WORDS[field].split(" ").map((word, order) => [word, { field, order }])),
);
/** Scripts without spaces, in which a heading's last word is found by its end. */
const UNSPACED = [...BY_WORD.keys()].filter((word) => /[\u3040-\ud7af]{2}/.test(word));

function joined(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, "");
}

/** A heading in lower case, with a space between any two words. */
export function spaced(heading: string): string {
  return foldName(heading.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")).replace(/[_.]/g, " ");
}

/** The field of the best run of words in a heading, and the words beside that run. */
function findField(text: string): { field: Field; order: number; rest: string[] } | undefined {
  const words = text.split(/[^\p{L}\p{N}]+|(?<=[a-z]{2})(?=\d$)/u).filter(Boolean);
  if (words.length > MOST_WORDS) return undefined;
  const found = words.flatMap((_, start) =>
    words.slice(start).flatMap((_, more) => {
      const known = BY_WORD.get(words.slice(start, start + more + 1).join(""));
      return known ? { ...known, rest: words.toSpliced(start, more + 1) } : [];
    })
  );
  const ending = UNSPACED.find((word) => joined(text).endsWith(word));
  if (ending) {
    found.push({ ...BY_WORD.get(ending)!, rest: [joined(text).slice(0, -ending.length)] });
  }
  return found.sort((a, b) =>
    FIELDS.indexOf(a.field) - FIELDS.indexOf(b.field) || a.rest.length - b.rest.length
  )[0];
}

/** The entries of a JSON or YAML list repeat the same few keys many thousands of times. */
const meanings = new Map<string, Readonly<Meaning>>();
const MOST_MEANINGS_KEPT = 1000;

export function meaningOf(heading: string): Readonly<Meaning> {
  if (meanings.size >= MOST_MEANINGS_KEPT) meanings.clear();
  return meanings.getOrInsertComputed(heading, workOutMeaning);
}

function workOutMeaning(heading: string): Meaning {
  const text = heading.length > LONGEST_HEADING ? "" : spaced(heading);
  const exact = BY_WORD.get(joined(text));
  if (exact) return { ...exact, owner: "plain" };
  const bare = text.replace(EACH_PROJECTOR, " ");
  let owner: Owner | undefined;
  if (OTHER.test(bare)) owner = "other";
  else if (bare !== text) owner = "ours";
  if (owner === "ours" && joined(bare) === "") return { field: "name", owner: "plain", order: 0.5 };
  const whole = BY_WORD.get(joined(bare)) ?? BY_WORD.get(joined(bare.replace(/[([].*/s, "")));
  if (whole) return { ...whole, owner: owner ?? "plain" };
  const found = REMARK.test(bare) ? undefined : findField(bare);
  const isPlain = found?.rest.every((word) => FILLER.test(word));
  return {
    field: found?.field,
    owner: owner ?? (isPlain ? "plain" : "unknown"),
    order: found?.order ?? Infinity,
  };
}

/** Whether a heading asks for a host's name, so that any word under it may be one. */
export function isHostNameHeading(heading: string): boolean {
  return /host|dns|fqdn|ホスト/.test(foldName(heading));
}

/** Whether a column may hold any password, so that none of its cells may be printed. */
export function isSecretHeading(heading: string): boolean {
  return SECRET.test(spaced(heading)) || meaningOf(heading).field === "password";
}
