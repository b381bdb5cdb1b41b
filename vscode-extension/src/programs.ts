// Finds and runs programs. In an untrusted workspace, none may come from the workspace.
import { execFile } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";

/** The facts about the editor and its workspace that decide which programs may run. */
export interface Surroundings {
  readonly folders: readonly string[];
  readonly trusted: boolean;
  readonly env: NodeJS.ProcessEnv;
  /** This is the folder in which the extension installs the bundled server. */
  readonly storage: string;
  readonly log: (message: string) => void;
}

export interface Program {
  readonly command: string;
  readonly args: readonly string[];
}

/** A failure to find or install the server, whose message tells the user what to do. */
export class SetupError extends Error {}

const WINDOWS = process.platform === "win32";

export function inVirtualEnvironment(folder: string, name: string): string {
  return WINDOWS ? path.join(folder, "Scripts", `${name}.exe`) : path.join(folder, "bin", name);
}

export function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Returns whether a path is safe to use: the workspace is trusted, or the path is outside it. */
export function mayUse(file: string, surroundings: Surroundings): boolean {
  const outside = (folder: string) =>
    !contains(folder, file) && !contains(realPath(folder), realPath(file));
  return surroundings.trusted || (path.isAbsolute(file) && surroundings.folders.every(outside));
}

/** Returns every program of this name on PATH that is safe to use, in order. */
export function onPath(name: string, surroundings: Surroundings): string[] {
  const file = WINDOWS && !path.extname(name) ? `${name}.exe` : name;
  return searchPath(surroundings)
    .map((folder) => path.join(folder, file))
    .filter((program) => isProgram(program) && mayUse(program, surroundings));
}

/**
 * Returns the working folder and environment for a child process. An untrusted workspace is kept
 * out of both, because version managers' shims read the working folder to choose what they run.
 */
export function processOptions(surroundings: Surroundings): {
  cwd: string;
  env: NodeJS.ProcessEnv;
} {
  if (surroundings.trusted) {
    return { cwd: surroundings.folders[0] ?? surroundings.storage, env: surroundings.env };
  }
  const others = Object.entries(surroundings.env).filter(
    ([name]) => !/^(PYTHON)?PATH$/i.test(name),
  );
  const PATH = searchPath(surroundings).join(path.delimiter);
  return { cwd: surroundings.storage, env: { ...Object.fromEntries(others), PATH } };
}

/** Runs a program and returns its output. If it fails, the error's message is what it printed. */
export function run(program: Program, surroundings: Surroundings, seconds = 30): Promise<string> {
  const options = { ...processOptions(surroundings), timeout: seconds * 1000, windowsHide: true };
  return new Promise((resolve, reject) => {
    execFile(program.command, program.args, options, (error, stdout, stderr) => {
      if (error) {
        reject(new Error(`${stdout}${stderr}`.trim() || error.message));
      } else {
        resolve(stdout.trim());
      }
    });
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function searchPath(surroundings: Surroundings): string[] {
  const folders = (surroundings.env.PATH ?? surroundings.env.Path ?? "").split(path.delimiter);
  return folders.filter((folder) => path.isAbsolute(folder) && mayUse(folder, surroundings));
}

function contains(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

function realPath(file: string): string {
  return fs.existsSync(file) ? fs.realpathSync(file) : file;
}
