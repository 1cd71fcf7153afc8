// Lets `npm start` and `npm test` work in a fresh clone: installs and builds only what is missing or out of date.
import { execSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const changed = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((file) => changed(join(folder, file))));
// Standard output is kept for results.
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

if (changed("node_modules/.package-lock.json") < changed("package-lock.json")) run("npm ci --include=dev");
if (changed("dist/cli/main.js") < newestIn("src")) run("npm run build");
