import type { Command } from "commander";

export function addIncidents(_program: Command): void {}
