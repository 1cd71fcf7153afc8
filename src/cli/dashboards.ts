import type { Command } from "commander";

export function addDashboards(_program: Command): void {}
