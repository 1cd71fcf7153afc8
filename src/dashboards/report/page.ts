import { html, type Markup } from "./markup.ts";

export const REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** One page that needs no script and no other file. */
export function page(title: string, style: Markup, body: Markup): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${REPORT_POLICY}"><link rel="icon" href="data:,">
<title>${title}</title><style>${style}</style></head>
<body>${body}</body></html>
`.source;
}
