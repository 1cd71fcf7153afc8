export const MEGABYTE = 1_000_000;

export const LIMITS = {
  lineLength: 1_000_000,
  columns: 16_384,
  /** Rows in which the header is looked for. */
  rowsAboveHeader: 200,
  linesInQuotedCell: 20,
  pipeBytes: 2000 * MEGABYTE,
  workbookBytes: 25 * MEGABYTE,
  /** About a million filled cells. At 120 MB, read-excel-file overflows the stack after a minute's work. */
  workbookUnpackedBytes: 50 * MEGABYTE,
  workbookCells: 10_000_000,
  /** A file that is not in time order is sorted in memory. */
  unsortedReadings: 20_000_000,
} as const;
