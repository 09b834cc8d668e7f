import { InputError } from "../../platform/errors.ts";
import { foldName } from "../../text/names.ts";
import type { NewProjector } from "../edits.ts";
import { addressIn } from "./row.ts";

// What the columns of a table, or the keys of a list, mean.

/** The headings of each column, best first, without spaces, punctuation or case. */
const HEADINGS = {
  host: "ipaddress ip ipaddr ipv4 ipv4address projectorip ipadresse adresseip direcciónip " +
    "indirizzoip ipadres ipアドレス host hostname ホスト名 networkaddress address アドレス ipадрес " +
    "адрес ip地址 地址 ip位址 ip주소 주소",
  name: "name projectorname projector devicename device displayname label nom nombre nome naam " +
    "名前 名称 機器名 имя название 名稱 设备名称 이름 명칭",
  port: "port pjlinkport tcpport portnumber puerto porta poort ポート порт 端口 포트",
  password: "pjlinkpassword password pin pass pw passwort kennwort motdepasse contraseña " +
    "wachtwoord パスワード пароль 密码 密碼 비밀번호",
  groups: "groups group zone tags gruppen gruppe groupes groupe grupos grupo gruppi gruppo " +
    "groepen groep グループ группы группа 分组 群組 그룹",
  room:
    "room roomname roomnumber roomno raum salle sala aula ruimte 部屋 教室 аудитория 房间 강의실",
  location: "location building site area standort gebäude bâtiment edificio gebouw 場所 設置場所 " +
    "корпус 位置 위치",
  type: "devicetype equipmenttype type category kind gerätetyp typ tipo 種別 種類",
  notes: "notes note comments comment remarks description notizen bemerkungen bemerkung " +
    "remarques notas opmerkingen 備考 примечание 备注 備註 비고",
};

type Column = keyof typeof HEADINGS;
/** Where each column stands. */
export type Layout = Partial<Record<Column, number>>;

const PROJECTOR = /proje[ck]t|proyector|beamer|pjlink|プロジェクタ|投影[机仪機]|проектор|프로젝터/;
/** Displays speak PJLink too, and a "type" may well be a projector's technology. */
const ALSO_OURS = /display|monitor|panel|\btv\b|\bpj\b|laser|lamp|lcd|dlp|\bled\b|ディスプレイ/;
const OTHER_DEVICE =
  /matrix|switch|router|camera|\bptz|\bdsp\b|\bamp|mixer|speaker|\bmic|audio|\bpc\b|computer|server|player|control|touch ?panel|keypad|coder|codec|scaler|extender|\blift|ion screen|or screen|\bpdu|\bups\b|printer|access point|lighting|dimmer/;

/** Whether a cell is an address beyond doubt: a bare word could be any name. */
export function looksLikeAddress(cell: string): boolean {
  const text = cell.normalize("NFKC").trim().replace(/^https?:\/\/|\/$/g, "");
  return /^(\d{1,3}(\.\d{1,3}){3}|[a-z\d][\w-]*(\.[\w-]+)*\.[a-z]{2,}|localhost|\[[\da-f:]+(%\w+)?\])(:\d+)?$/i
    .test(text) ||
    /^[\da-f:]*::[\da-f:]+(%\w+)?$|^([\da-f]{1,4}:){7}[\da-f]{1,4}$/i.test(text);
}

/** The test for a device that is none of ours. Where some types say "projector", the rest are not. */
export function typeTest(types: readonly (string | undefined)[]): (type: string) => boolean {
  const saysSo = types.some((type) => PROJECTOR.test(foldName(type ?? "")));
  return (type) =>
    OTHER_DEVICE.test(type) || (saysSo && !PROJECTOR.test(type) && !ALSO_OURS.test(type));
}

/** Throws if a row's type is that of another device. */
export function refuseOtherDevice(
  cells: readonly string[],
  layout: Layout,
  isOther: (type: string) => boolean,
): void {
  const [type, name] = [layout.type, layout.name ?? layout.host].map((index) =>
    cells[index ?? -1]?.trim()
  );
  if (type && isOther(foldName(type))) {
    throw new InputError(`"${name}" is of the type "${type}", and no projector`);
  }
}

export function layoutOf(cells: readonly string[]): Layout {
  const headings = cells.map((cell) => foldName(cell).replace(/\(.*\)|[^\p{L}\p{N}]/gu, ""));
  const layout: Layout = {};
  for (const [column, words] of Object.entries(HEADINGS)) {
    const word = words.split(" ").find((word) => headings.includes(word));
    if (word) layout[column as Column] = headings.indexOf(word);
  }
  return layout;
}

export function projectorIn(cells: readonly string[], layout: Layout): NewProjector {
  const text = (column: Column): string | undefined =>
    // An apostrophe in front keeps a spreadsheet from running the cell, and is not part of it.
    cells[layout[column] ?? -1]?.trim().replace(/^"(.*)"$|^'(?=[=+\-@])/s, "$1") || undefined;
  const name = text("name");
  const groups = [...text("groups")?.split(/[,;|]/) ?? [], name && text("room"), text("location")]
    .flatMap((group) => group?.trim() || []);
  return {
    name: (name ?? text("room"))?.replace(/\s+/g, " "),
    ...addressIn(text("host"), text("port")),
    password: cells[layout.password ?? -1] || undefined,
    groups: [...new Set(groups)],
    notes: text("notes"),
  };
}
