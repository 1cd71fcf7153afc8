import { accessSync, constants, existsSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { type Command, Option } from "commander";
import { pageOf } from "../../dashboards/plan-report/page.ts";
import { type Report, textOf } from "../../dashboards/plan-report/report.ts";
import { InputError } from "../../plant/input-error.ts";
import { csvText, finishWritesOnCtrlC, print, remark } from "../output.ts";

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

/** Before the work, so that none of it is lost to a mistyped name. */
export function checkDelivery({ html }: DeliveryFlags, inputs: string[]): void {
  if (html === undefined) return;
  const exists = existsSync(html);
  if (html === "" || (exists && statSync(html).isDirectory()))
    throw new InputError("--html needs the name of a file, not of a folder.");
  if (exists && inputs.some((input) => existsSync(input) && realpathSync(input) === realpathSync(html)))
    throw new InputError(`--html would overwrite ${html}, which this plan uses. Give another name.`);
  writing(html, () => accessSync(exists ? html : dirname(html), constants.W_OK));
}

export async function deliver(report: Report, { json, csv, html }: DeliveryFlags): Promise<void> {
  finishWritesOnCtrlC();
  if (json || csv) remark(...report.cautions);
  try {
    if (html === undefined) return;
    writing(html, () => writeFileSync(html, pageOf(report)));
    remark(`Wrote ${html}.`);
  } finally {
    await print(json ? `${JSON.stringify(report.data)}\n` : csv ? csvOf(report) : textOf(report));
  }
}

const csvOf = ({ rows }: Report): string =>
  rows.map((row) => `${row.map((cell) => (typeof cell === "string" ? csvText(cell) : cell)).join(",")}\n`).join("");

function writing(path: string, act: () => void): void {
  try {
    act();
  } catch (error) {
    throw new InputError(
      `--html: ${path} cannot be written (${(error as NodeJS.ErrnoException).code}). Check that its folder exists and is writable.`,
    );
  }
}
