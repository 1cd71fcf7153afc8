import { html } from "../report/markup.ts";

export const STYLE = html`
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2128; background: #fff; max-width: 56rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; print-color-adjust: exact }
h1 { font-size: 1.7rem; line-height: 1.2; margin: .2rem 0 1rem }
h2 { font-size: 1.2rem; border-bottom: 2px solid #1c2128; margin: 2.4rem 0 .8rem; break-after: avoid }
h3 { font-size: 1rem; margin: 1.2rem 0 .3rem; break-after: avoid }
p { margin: .4rem 0 } ul { margin: .4rem 0; padding-left: 1.2rem }
.aside, dt, thead th, figcaption span, figcaption i { color: #57606a; font-size: .87rem; font-style: normal; font-weight: 400 }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)); gap: .7rem 1rem; margin: 0; padding: .8rem 1rem; background: #f3f5f7; border-radius: 6px }
dd { margin: 0; font-weight: 600 }
.tag { font-size: .78rem; font-weight: 600; padding: .05rem .45rem; border-radius: 3px; background: #e6eaee; color: #3d444d; white-space: nowrap; justify-self: start }
.critical { background: #b3261e; color: #fff } .warning { background: #ffd970; color: #4a3200 } .advice { background: #d7e9f7; color: #0b4a73 }
.timeline { list-style: none; margin: 0; padding: 0 }
.timeline li { display: grid; grid-template-columns: 3rem 5rem minmax(0, 1fr); gap: 0 .5rem; align-items: baseline; padding: .35rem 0; border-top: 1px solid #e6eaee; break-inside: avoid }
.timeline p { margin: 0 } time { white-space: nowrap } time, table { font-variant-numeric: tabular-nums }
.table { overflow-x: auto; margin: .5rem 0 } table { border-collapse: collapse; width: 100% }
th, td { padding: .25rem 0 .25rem .7rem; text-align: right; vertical-align: top; border-bottom: 1px solid #e6eaee }
th:first-child { text-align: left; padding-left: 0 } tbody th { font-weight: 400 }
summary { cursor: pointer; padding: .3rem 0 }
figure { margin: 1.1rem 0; break-inside: avoid }
figcaption { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 1rem } figcaption b { margin-right: auto; min-width: 0 }
.chart { padding: .5rem 1rem 1.3rem 2.9rem } .chart > svg { display: block; width: 100%; overflow: visible }
text { font-size: 12px; fill: #57606a } path { vector-effect: non-scaling-stroke; fill: none }
.grid { stroke: #dfe4e9 } .band { fill: #c9e0f0; opacity: .85 } .firing { fill: #fef3de }
.line { stroke-width: 1.8; stroke-linejoin: round; stroke-linecap: round }
.dots { stroke: #6e7781; stroke-width: 2.6; stroke-linecap: round }
.level { stroke: #1c2128; stroke-dasharray: 5 4 } .limit { stroke: #b3261e; stroke-width: 1.4; stroke-dasharray: 9 4 }
footer { margin-top: 2.5rem }
@media (max-width: 36rem) {
  body { margin-top: 1rem } h1 { font-size: 1.4rem } .minor { display: none } dl { padding: .7rem .6rem; font-size: .93rem }
  table, thead th { font-size: .78rem } th, td { padding-left: .35rem } table .tag { padding-inline: .2rem; font-size: .7rem }
  figcaption b { width: 100% } .timeline p { grid-column: 1 / -1 }
}`;
