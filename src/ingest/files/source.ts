import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import { type Layout, longLayout, seriesKeyReader, wideLayout } from "./columns.ts";
import { type Conventions, findConventions, findTags } from "./conventions.ts";
import { type Header, openTable } from "./header.ts";
import type { LocalTime } from "./local-time.ts";
import { indexLabels } from "./names.ts";
import type { ReadOptions, WantedColumn } from "./options.ts";
import { directionOf, isTagByTag, type Timing } from "./row-times.ts";
import type { Table } from "./table.ts";
import { findTimeScale } from "./time-scale.ts";

/** One file, with all that must be known before its rows can be read. */
export interface Source {
  table: Table;
  header: Omit<Header, "sample">;
  /** The cells of a full row: as in the header, or more if every row ends in a separator. */
  rowLength: number;
  layout: Layout;
  conventions: Conventions;
  timing: Timing;
}

export async function openSource(
  path: string,
  wanted: WantedColumn[],
  local: LocalTime,
  options: ReadOptions,
): Promise<Source> {
  const names = wanted.map(({ name, column }) => column ?? name);
  const { table, header } = await openTable(path, names, options);
  const layout = await findLayout(table, header, wanted, options);
  const conventions = await findConventions(table, header, options);
  const scale = findTimeScale(table.file, header, conventions, local, options);
  // Thousands of daily files may be open at once, so their first rows are let go.
  const { sample, ...top } = header;
  const rowLength = Math.max(header.labels.length, Math.min(...sample.slice(0, 10).map(({ cells }) => cells.length)));
  return {
    table,
    header: top,
    rowLength,
    layout,
    conventions,
    timing: { scale, local, direction: directionOf(header, scale), tagByTag: isTagByTag(header) },
  };
}

async function findLayout(table: Table, header: Header, wanted: WantedColumn[], options: ReadOptions): Promise<Layout> {
  const { file } = table;
  const { long, labels } = header;
  if (!long) {
    for (const chosen of [options.sensorColumn, options.valueColumn]) {
      if (chosen === undefined || indexLabels(labels)(chosen).length > 0) continue;
      const known = suggest(
        chosen,
        labels.map(({ text }) => text),
      );
      throw new InputError(`${file} has no column ${quoted(chosen)} (--sensor-column, --value-column). ${known}`);
    }
    return wideLayout(file, header, wanted, options);
  }
  const tags = await findTags(table, header, long);
  const layout = longLayout(file, header, seriesKeyReader(header, long.sensor), tags, wanted, options);
  if (layout.found.size > 0) return layout;
  // A sensor may itself be called `value`, where a file holds just one.
  const wide = wideLayout(file, header, wanted, options);
  return wide.found.size > 0 ? wide : layout;
}
