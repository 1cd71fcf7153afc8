import type { Strip } from "../board.ts";
import { OF_PLANT } from "../influxql.ts";
import { link, plantInConsole } from "../links.ts";
import { NO_WORD, table, tiles } from "../summaries.ts";
import { inUrl } from "../text.ts";

/** Whether the plant is well, and if not, what has happened. */
export function presentState(console: string): Strip {
  const state = tiles("Now", OF_PLANT, [link("Open the console", plantInConsole(console, inUrl("plant")))]);
  const message = table({
    title: "",
    query: { from: "health", columns: { "What is going on": 'last("message")' }, where: [OF_PLANT], during: "now" },
    timeless: true,
    wraps: "What is going on",
    empty: NO_WORD,
  });
  return { panels: [state, message], height: 6, widths: [6, 18] };
}
