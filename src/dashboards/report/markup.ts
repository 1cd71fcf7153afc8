/** HTML that is safe to send as it is. Only `html` makes it. */
export interface Markup {
  readonly source: string;
}

export type Content = string | number | Markup | Content[];

/** A template in which every string is escaped, so that users' names stay text. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return { source: parts.reduce((source, part, i) => source + sourceOf(contents[i - 1]) + part) };
}

function sourceOf(content: Content): string {
  if (Array.isArray(content)) return content.map(sourceOf).join("");
  return typeof content === "object"
    ? content.source
    : String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
