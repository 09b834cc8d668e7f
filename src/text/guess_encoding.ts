// A file that is not UTF-8 names no encoding. Each candidate is judged by how much of its reading is
// text as people write it: a wrong reading is mostly rare characters, or letters in no real order.

/** The likeliest encoding of some bytes, and whether that is sure enough to act on. */
export interface Guess {
  encoding: string;
  isSure: boolean;
}

/** How well a reading fits: the logarithm of its likelihood, and the share that is usual. */
interface Fit {
  score: number;
  usual: number;
}

type Range = readonly [first: number, last: number];

const MOST_SAMPLES = 2000;
// The scores of single characters, as logarithms of how likely each is.
const KANA = -5.5;
const UNUSUAL = -8.8;
const RARE = -12;
const INVALID = -20;
const SURE = { margin: 4, usual: 0.8 };

/** The lead and trail bytes of each encoding's first tier: its signs, its syllables and common Han. */
const FIRST_TIERS: Record<string, { leads: Range[]; trails: Range; prior?: number }> = {
  "shift_jis": { leads: [[0x81, 0x83], [0x88, 0x98]], trails: [0x40, 0xfc] },
  "gbk": { leads: [[0xa1, 0xa3], [0xb0, 0xd7]], trails: [0xa1, 0xfe] },
  "euc-kr": { leads: [[0xa1, 0xa1], [0xb0, 0xc8]], trails: [0xa1, 0xfe] },
  "big5": { leads: [[0xa1, 0xa1], [0xa4, 0xc6]], trails: [0x40, 0xfe] },
  // It starts with a lower score, because no spreadsheet saves in it by default.
  "euc-jp": { leads: [[0xa1, 0xa5], [0xb0, 0xcf]], trails: [0xa1, 0xfe], prior: -10 },
};

/** Nearly all Korean is written in syllables with no doubled first letter, and one of these ends. */
function isPlainHangul(character: string): boolean {
  const [first = "", , last] = character.normalize("NFD");
  if (!/[가-힣]/.test(character)) return true;
  return !"\u1101\u1104\u1108\u110a\u110d".includes(first) &&
    (!last || "\u11a8\u11ab\u11af\u11b7\u11b8\u11bc".includes(last));
}

function fitOfDoubleBytes(encoding: string, samples: readonly Uint8Array[]): Fit {
  const { leads, trails, prior = 0 } = FIRST_TIERS[encoding]!;
  const decoder = new TextDecoder(encoding);
  const between = ([first, last]: Range): number[] =>
    Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const pairs = leads.flatMap(between).flatMap((lead) =>
    between(trails).flatMap((trail) => [lead, trail, 0x20])
  );
  const tier = new Set(decoder.decode(new Uint8Array(pairs)).match(/[^\p{ASCII}\ufffd]/gu));
  const usual = -Math.log([...tier].filter(isPlainHangul).length);
  const characters = samples.flatMap((bytes) => decoder.decode(bytes).match(/\P{ASCII}/gu) ?? []);
  const scoreOf = (one: string): number => {
    if (!tier.has(one)) return one === "\ufffd" ? INVALID : RARE;
    if (/[ぁ-ー]/.test(one)) return KANA;
    return isPlainHangul(one) ? usual : UNUSUAL;
  };
  return {
    score: characters.reduce((sum, one) => sum + scoreOf(one), prior),
    usual: characters.filter((one) => tier.has(one)).length / characters.length,
  };
}

function isCyrillicWord(word: string): boolean {
  if (/^[№«»–—’\xa0]$|^[А-ЯІЇЄ]{1,4}$/.test(word)) return true;
  const lower = word.toLowerCase();
  return /^([А-ЯЁІЇЄҐЎЈЉЊЋЂЏ]?[а-яёіїєґўјљњћђџ]*|[А-ЯЁІЇЄҐ]+)$/.test(word) &&
    (lower.length <= 3 || /[аеёиоуыэюяіїєъ]/.test(lower)) &&
    !/^[ьы]|[^аеёиоуыэюяіїє]й|[аеёиоуыэюяьй][ьы]|[бвгджзклмнпрстфхцчшщ]{5}/.test(lower);
}

function fitOfCyrillic(samples: readonly Uint8Array[]): Fit {
  const decoder = new TextDecoder("windows-1251");
  const words = samples.flatMap((bytes) =>
    decoder.decode(bytes).match(/[«»–—’\xa0]|(?:[a-z]|[^\p{ASCII}«»–—’\xa0])+/giu) ?? []
  );
  const lengthOf = (some: string[]): number => some.join("").replace(/\p{ASCII}/gu, "").length;
  const all = lengthOf(words);
  const usual = lengthOf(words.filter(isCyrillicWord));
  const capitals = words.join("").match(/[А-Я]/g)?.length ?? 0;
  // A little Hebrew or Arabic can pass for small letters, and a little Chinese for capitals.
  const isOneCase = all < 30 && (capitals === 0 || capitals > all * 0.7);
  return { score: -3.2 * usual - 8 * (all - usual), usual: isOneCase ? 0 : usual / all };
}

/** What other scripts look like when read as Windows-1252. Western text has only a few accents. */
const NOT_WESTERN = [
  // A long run, or a whole word, of what is not ASCII.
  /\P{ASCII}{4,}|(?<![a-z]|\P{ASCII})\P{ASCII}{2,3}(?![a-z]|\P{ASCII})/u,
  // A sign that is hardly used.
  /\P{ASCII}?[\x80-\x9fƒ‚†‡ˆ‰˜¤¦¨¬¯¸]\P{ASCII}?/u,
  // A sign that is stuck to an accent, to a bracket, or into a word.
  /[¢¥§±-¶¹¼-¾]\P{ASCII}|\P{ASCII}[¡¢¥§±¶¹¼-¿]|[¡-¿][[-^{}~]|(?<=[a-z])[³¹¿](?=[a-z])/u,
];

function looksWestern(samples: readonly Uint8Array[]): boolean {
  const decoder = new TextDecoder("windows-1252");
  const text = samples.map((bytes) => decoder.decode(bytes)).join(" ");
  // Signs that stand beside any letter are no part of a run.
  const rest = text.replace(/[\xa0«»“”„‘’–—…°€£®©™•·]/g, " ");
  const odd = rest.match(new RegExp(NOT_WESTERN.map(({ source }) => source).join("|"), "giu")) ??
    [];
  const isStrange = /[\x80-\x9f]|[^\p{ASCII}\xa0]{5}/u.test(text);
  if (/^[^a-z]*$/i.test(text) && isStrange) return false;
  return odd.join("").length < text.replace(/\p{ASCII}/gu, "").length * (isStrange ? 0.1 : 0.35);
}

/** Whether all that is not ASCII reads as Central European letters, in words that have plain ones too. */
function looksCentralEuropean(samples: readonly Uint8Array[]): boolean {
  const decoder = new TextDecoder("windows-1250");
  return samples.map((bytes) => decoder.decode(bytes))
    .every((word) => /^[\p{ASCII}\p{Script=Latin}]+$/u.test(word) && /[a-z]/.test(word));
}

/** Whether what is not ASCII is UTF-8 of some written language, but for a few bytes. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const text = new TextDecoder().decode(bytes);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const latin = count(/(?<=[a-z])[À-ž]|[À-ž](?=[a-z])/gi);
  const other = count(
    /[\u0370-\u06ff]{3}|[\u0900-\u0e7f\u1e00-\u1eff\u2010-\u20ac\u3000-\u9fff가-힣\uff00-\uffef]/g,
  );
  return latin + other >= count(/\ufffd/g) * (latin > 0 ? 1 : 2);
}

/** The different runs of bytes that are not all ASCII. No second byte of a pair is below 0x40. */
function samplesOf(bytes: Uint8Array): Uint8Array[] {
  const decoder = new TextDecoder("windows-1252");
  const samples = new Map<string, Uint8Array>();
  for (let start = 0, end = 0; end <= bytes.length && samples.size < MOST_SAMPLES; end++) {
    if (bytes[end]! >= 0x40) continue;
    const run = bytes.subarray(start, Math.min(end, start + 200));
    if (run.some((byte) => byte >= 0x80)) samples.set(decoder.decode(run), run);
    start = end + 1;
  }
  return [...samples.values()];
}

/** The encoding of bytes that are not valid UTF-8. "utf-8" stands for UTF-8 with stray bytes. */
export function guessEncoding(bytes: Uint8Array): Guess {
  if (isMostlyUtf8(bytes)) return { encoding: "utf-8", isSure: true };
  const samples = samplesOf(bytes);
  if (samples.length === 0 || looksWestern(samples)) {
    return { encoding: "windows-1252", isSure: true };
  }
  if (looksCentralEuropean(samples)) return { encoding: "windows-1250", isSure: false };
  const [best, next] = [
    { encoding: "windows-1251", ...fitOfCyrillic(samples) },
    ...Object.keys(FIRST_TIERS).map((encoding) => ({
      encoding,
      ...fitOfDoubleBytes(encoding, samples),
    })),
  ].sort((a, b) => b.score - a.score);
  const isSure = best!.score - next!.score >= SURE.margin && best!.usual >= SURE.usual;
  return { encoding: best!.encoding, isSure };
}
