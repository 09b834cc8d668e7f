/** Chat services read `<...>` and `@name` as mentions and links. */
export function withoutMentions(line: string): string {
  return line.replaceAll("<", "‹").replaceAll("@", "@\u200b");
}

const LOOK_ALIKES: Record<string, string> = { "*": "∗", "_": "＿", "~": "∼", "`": "ˋ" };

/** For services that have no way to escape: marks that could pair up give way to look-alikes. */
export function withoutMarkup(line: string): string {
  return withoutMentions(line).replaceAll("](", "] (").replace(/[*_~`]/g, (mark) => {
    return line.indexOf(mark) === line.lastIndexOf(mark) ? mark : LOOK_ALIKES[mark]!;
  });
}
