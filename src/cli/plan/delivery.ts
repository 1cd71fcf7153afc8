import { type Command, Option } from "commander";
import { pageOf } from "../../dashboards/plan-report/page.ts";
import { type Report, textOf } from "../../dashboards/plan-report/report.ts";
import { csvText, finishWritesOnCtrlC, print, remark } from "../output.ts";
import { outputFile } from "../output-file.ts";

export interface DeliveryFlags {
  json?: boolean;
  csv?: boolean;
  html?: string;
}

export function addDeliveryOptions(command: Command): Command {
  return command
    .addOption(new Option("--json", "print JSON in place of text").conflicts("csv"))
    .option("--csv", "print CSV in place of text")
    .option("--html <file>", "also write a page with plots");
}

/** Call it before the work, so that none of that is lost to a mistyped name. */
export function delivery({ json, csv, html }: DeliveryFlags, inputs: string[]): (report: Report) => Promise<void> {
  const savePage = outputFile("--html", html, inputs);
  return async (report) => {
    finishWritesOnCtrlC();
    if (json || csv) remark(...report.cautions);
    try {
      savePage?.(pageOf(report));
    } finally {
      await print(json ? `${JSON.stringify(report.data)}\n` : csv ? csvOf(report) : textOf(report));
    }
  };
}

const csvOf = ({ rows }: Report): string =>
  rows.map((row) => `${row.map((cell) => (typeof cell === "string" ? csvText(cell) : cell)).join(",")}\n`).join("");
