/** A name in the form in which names are compared: letter case and Unicode form do not count. */
export function foldName(name: string): string {
  if (/^[ -~]*$/.test(name)) return name.trim().toLowerCase();
  // A small letter may join an accent that its capital could not, so it is normalised once more.
  return name.normalize("NFKC").trim().toLowerCase().normalize("NFKC");
}

/** A label with spaces and punctuation gone too, so that "HDMI 1" and "hdmi-1" are one. */
export function foldLabel(label: string): string {
  return foldName(label).replace(/[\s_.\-/]+/g, "");
}

/** ` Did you mean "x"?` for the nearest candidate, or nothing where none is near. */
export function didYouMean(typed: string, candidates: Iterable<string>, always = false): string {
  const best = nearestTo(typed, candidates, always);
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}

/** The candidate that is most like what was typed. Unless `always`, it has to be near. */
export function nearestTo(
  typed: string,
  candidates: Iterable<string>,
  always = false,
): string | undefined {
  const wanted = foldName(typed).slice(0, 64);
  let best: string | undefined;
  let least = always ? Infinity : Math.max(2, wanted.length / 2) + 0.5;
  for (const candidate of candidates) {
    const folded = foldName(candidate).slice(0, 64);
    const distance = folded.startsWith(wanted) ? 1.5 : editDistance(wanted, folded);
    if (distance < least) {
      best = candidate;
      least = distance;
    }
  }
  return best;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(row[j + 1]! + 1, next[j]! + 1, row[j]! + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length]!;
}
