import { IANAZone } from "luxon";
import { InputError, quoted } from "./input-error.ts";

/** What those who write an abbreviation may mean by it. */
const MEANINGS = new Map(
  Object.entries({
    BST: "Europe/London",
    IST: "Europe/Dublin or Asia/Kolkata",
    WET: "Europe/Lisbon",
    EET: "Europe/Helsinki",
    AST: "America/Halifax",
    EST: "America/New_York",
    CST: "America/Chicago or Asia/Shanghai",
    MST: "America/Denver",
    PST: "America/Los_Angeles",
    JST: "Asia/Tokyo",
  }),
);

/** Node takes three letters for a zone of its own choosing: BST for Bangladesh, and EST without summer time. */
export function refuseAbbreviation(zone: string, setting: string): void {
  if (!/^(?!UTC|GMT)[a-z]{3}$/i.test(zone)) return;
  const example = MEANINGS.get(zone.toUpperCase().replace(/DT$/, "ST")) ?? "Europe/Brussels";
  throw new InputError(
    `${quoted(zone)} is an abbreviation, which does not tell the country or its summer time. Give the zone's name, as in ${setting} ${example}.`,
  );
}

export function readZoneName(text: string): string {
  refuseAbbreviation(text, "timezone:");
  if (!IANAZone.isValidZone(text)) throw new InputError("is not a time zone. Write it like Europe/Brussels or UTC.");
  return text;
}
