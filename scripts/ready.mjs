// Makes a fresh clone ready to start, test, pack or be installed: installs and builds only what is missing or out of date.
import { execSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";

const PROGRAM = "dist/cli/main.js";

const changed = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const within = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
// Standard output is kept for results.
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

/** By its oldest file, so that neither half a build nor what a deleted source has left behind passes for current. */
function isBuilt() {
  if (!existsSync(PROGRAM)) return false;
  const sources = ["tsconfig.json", "vite.config.ts", "src", ...within("src")];
  const products = within("dist").filter((path) => statSync(path).isFile());
  return Math.min(...products.map(changed)) >= Math.max(...sources.map(changed));
}

function build() {
  rmSync("dist", { recursive: true, force: true });
  run("npm run build");
  // For `npm link`, which sets this once.
  chmodSync(PROGRAM, 0o755);
}

// As `prepare`, this also runs at the end of an install, which must not start another.
const installing = ["ci", "install"].includes(process.env.npm_command);
// The flags undo those of an outer command, such as `npm pack --dry-run`, which npm hands down.
if (!installing && changed("node_modules/.package-lock.json") < changed("package-lock.json"))
  run("npm ci --include=dev --ignore-scripts --no-global --no-dry-run");

if (!isBuilt()) {
  if (installing && !existsSync("node_modules/vite")) console.error("Not built, as devDependencies were left out.");
  else build();
}
