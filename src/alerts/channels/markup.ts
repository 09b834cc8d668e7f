/** Chat services read `<...>` and `@name` as mentions and links. */
export function withoutMentions(line: string): string {
  return line.replaceAll("<", "‹").replaceAll("@", "@\u200b");
}

const LOOK_ALIKES: Record<string, string> = { "*": "∗", "_": "＿", "~": "∼", "`": "ˋ" };

/** For services that cannot escape markup: a symbol that could form a pair becomes a look-alike. */
export function withoutMarkup(line: string): string {
  return withoutMentions(line).replaceAll("](", "] (").replace(/[*_~`]/g, (symbol) => {
    const isAlone = line.indexOf(symbol) === line.lastIndexOf(symbol);
    return isAlone ? symbol : LOOK_ALIKES[symbol]!;
  });
}
