import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { CannotRun } from "./cannot-run.ts";
import { projectPath } from "./files.ts";

const VENV = projectPath(".bench/venv");
const PYTHON = `${VENV}/${process.platform === "win32" ? "Scripts/python.exe" : "bin/python"}`;
const REQUIREMENTS = projectPath("bench/peers/requirements.txt");
const INSTALLED = `${VENV}/installed.txt`;

const ENVIRONMENT = {
  ...process.env,
  // One thread, as we have.
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  NUMBA_NUM_THREADS: "1",
  // These would keep OpenBLAS from choosing its fastest kernels.
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
  PYTHONDONTWRITEBYTECODE: "1",
};

/** Runs a script of bench/peers on a task. Its answer is the last line that it prints. */
export function askPeer<Answer>(script: string, task: unknown): Answer {
  install();
  const { status, stdout } = spawnSync(PYTHON, [projectPath(`bench/peers/${script}`)], {
    input: JSON.stringify(task),
    env: ENVIRONMENT,
    stdio: ["pipe", "pipe", "inherit"],
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new CannotRun(`the peer ${script} failed. Delete .bench to install it afresh.`);
  return JSON.parse(stdout.trim().split("\n").at(-1) ?? "");
}

function install(): void {
  const wanted = readFileSync(REQUIREMENTS, "utf8");
  if (existsSync(INSTALLED) && readFileSync(INSTALLED, "utf8") === wanted) return;
  console.log("Installing the peers from PyPI into .bench/venv");
  const succeeds = (command: string, ...args: string[]): boolean =>
    spawnSync(command, args, { stdio: "inherit" }).status === 0;
  if (!succeeds("python3", "-m", "venv", VENV))
    throw new CannotRun("the peers need python3, version 3.11 or later, with its venv module.");
  if (!succeeds(PYTHON, "-m", "pip", "install", "--quiet", "-r", REQUIREMENTS))
    throw new CannotRun("pip could not install bench/peers/requirements.txt.");
  writeFileSync(INSTALLED, wanted);
}
