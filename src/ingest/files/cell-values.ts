import { quoted } from "../../plant/input-error.ts";
import { isNoValueCode } from "../../plant/no-value-code.ts";
import type { Quality } from "../../plant/reading.ts";
import type { Slot } from "./columns.ts";
import { knownUnit } from "./names.ts";
import { parseNumber } from "./numbers.ts";
import { conventionShownBy, qualityCode, qualityOfCode, qualityOfWord } from "./quality.ts";
import type { Remarks } from "./report.ts";
import type { Source } from "./source.ts";
import { conversionTo } from "./stated-units.ts";
import { cellAt, faultAt, type Row } from "./table.ts";

const SWITCHED_ON = /^(true|on|yes|waar|wahr|vrai)$/i;
const SWITCHED_OFF = /^(false|off|no|onwaar|falsch|faux)$/i;
const NO_VALUE = /^(bad.*|nan|null|none|n\/?a|-+|\?+|#.+|[-+]?inf(inity)?|no data|i\/o timeout)$/i;
const MAYBE_CODE = "it counts as a number; if it is a code for no value, give the sensor a range that keeps it out";
const BEYOND_RANGE = /^[<>≤≥]=?\s*/;
const WITH_UNIT = /^([-+]?[\d.,]{1,30})\s*([\p{L}°%].{0,30})$/u;

/** Reads the values and qualities of one file. */
export class CellValues {
  constructor(
    private readonly source: Source,
    private readonly remarks: Remarks,
  ) {}

  /** In the wanted unit; NaN, with a remark, where the cell holds none. */
  valueOf(text: string, slot: Slot, line: number): number {
    const number = this.numberIn(text, slot, line);
    const value = Number.isNaN(number) ? this.spelledValue(text, slot, line) : slot.convert(number);
    if (isNoValueCode(number) && !slot.wanted.range) this.remarks.assume("cell", MAYBE_CODE, line, text);
    if (Number.isFinite(value)) return value;
    this.remarks.skip(
      "cell",
      NO_VALUE.test(text) ? "it is marked as having no value" : "it is not a number",
      line,
      text,
    );
    return Number.NaN;
  }

  qualityOf(text: string, slot: Slot, row: Row): Quality {
    const stated =
      slot.qualityColumn === undefined ? "good" : this.statedQuality(cellAt(row, slot.qualityColumn), row.line);
    return stated === "good" && text.charCodeAt(0) > 57 && BEYOND_RANGE.test(text) ? "uncertain" : stated;
  }

  private numberIn(text: string, slot: Slot, line: number): number {
    const { conventions, table } = this.source;
    const number = parseNumber(text, conventions.marks[slot.column]);
    if (number !== undefined) return number;
    // Those who write decimal commas part their cells with something else.
    if (text.includes(".") && (table.delimiter ?? ",") === ",") return parseNumber(text, "point") ?? Number.NaN;
    const cause = `${quoted(text)} may have a decimal mark or a thousands separator`;
    throw faultAt(table.file, line, `${cause}. Name the file's decimal mark with --decimal point or --decimal comma.`);
  }

  private spelledValue(text: string, slot: Slot, line: number): number {
    if (SWITCHED_ON.test(text)) return 1;
    if (SWITCHED_OFF.test(text)) return 0;
    if (BEYOND_RANGE.test(text)) {
      const limit = slot.convert(this.numberIn(text.replace(BEYOND_RANGE, ""), slot, line));
      if (Number.isFinite(limit))
        this.remarks.assume(
          "cell",
          "it is beyond the measuring range, and counts as that limit, of uncertain quality",
          line,
          text,
        );
      return limit;
    }
    const [, digits, unit] = WITH_UNIT.exec(text) ?? [];
    const convert = unit !== undefined && knownUnit(unit) && conversionTo(slot.wanted.unit, unit);
    return typeof convert === "function" ? convert(this.numberIn(digits, slot, line)) : Number.NaN;
  }

  private statedQuality(text: string, line: number): Quality {
    if (text === "" || text === "good") return "good";
    const { conventions, table } = this.source;
    const code = qualityCode(text);
    if (code === undefined) {
      const quality = qualityOfWord(text);
      if (!quality) this.remarks.assume("cell", "its quality is not a known word, and counts as uncertain", line, text);
      return quality ?? "uncertain";
    }
    const convention = conventions.quality ?? conventionShownBy(code);
    if (convention) return qualityOfCode(code, convention);
    const choices = "opc-da (192 is good), opc-ua (0 is good), zero-good, one-good or ignore";
    throw faultAt(table.file, line, `the quality code ${text} may mean good or bad. Give --quality ${choices}.`);
  }
}
