/** Text from a file must not steer the terminal. */
export const inert = (text: string): string => text.replace(/\p{Cc}/gu, " ");

export const asLines = (lines: string[]): string => lines.map((line) => `${inert(line)}\n`).join("");

export const section = (title: string, lines: string[]): string[] =>
  lines.length === 0 ? [] : ["", title, ...lines.map((line) => `  ${line}`)];

export function columns(rows: string[][]): string[] {
  const widths = rows[0].map((_, j) => rows.reduce((widest, row) => Math.max(widest, row[j].length), 0));
  return rows.map((row) =>
    row
      .map((cell, j) => cell.padEnd(widths[j]))
      .join("  ")
      .trimEnd(),
  );
}
