import { html } from "./markup.ts";

/** Of the fit's and the plans' pages. */
export const STYLE = html`
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2128; background: #fff; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { border-bottom: 2px solid #1c2128; margin-top: 2.5rem }
.answer { font-size: 1.15rem; margin: .4rem 0 }
.caution { background: #fff4d6; border-left: 4px solid #b07800; padding: .4rem .8rem }
.table { overflow-x: auto; margin: 1.2rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
caption, summary { text-align: left; font-weight: 600 } summary { cursor: pointer; margin: .6rem 0 } .folded caption { display: none }
th, td { padding: .2rem .6rem; text-align: right; border-bottom: 1px solid #d8dee4; white-space: nowrap }
th:first-child { text-align: left; padding-left: 0 }
thead th { color: #57606a; white-space: normal; vertical-align: bottom } tbody th { font-weight: 400 }
figure { margin: 1rem 0; break-inside: avoid } figure > svg { width: 100% }
figcaption span { display: inline-block; margin-left: 1rem }
text { font-size: 12px; fill: #57606a } .grid { stroke: #e6eaee } .zero { stroke: #8c959f }
.line { fill: none; stroke-width: 1.7; stroke-linejoin: round }
.dots { stroke: #6e7781; stroke-width: 3.5; stroke-linecap: round }`;
