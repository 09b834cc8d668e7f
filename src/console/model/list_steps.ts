/**
 * How far a key moves in a list whose page is `page` lines; undefined if it is no such key.
 * Home and End give an infinite step, which `moved` stops at the end of the list.
 */
export function stepOf(key: string, page: number): number | undefined {
  const steps: Record<string, number> = {
    up: -1,
    k: -1,
    down: 1,
    j: 1,
    pageup: -page,
    pagedown: page,
    home: -Infinity,
    g: -Infinity,
    end: Infinity,
    G: Infinity,
  };
  return steps[key];
}

/** An index moved by `step`, within a list of `length`. */
export function moved(index: number, step: number, length: number): number {
  return Math.max(0, Math.min(length - 1, index + step));
}
