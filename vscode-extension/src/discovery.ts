// Finds an installed `configlens` program: from the setting, a virtual environment, or PATH.
import * as os from "node:os";
import * as path from "node:path";

import {
  inVirtualEnvironment,
  isProgram,
  mayUse,
  messageOf,
  onPath,
  run,
  SetupError,
} from "./programs";
import type { Program, Surroundings } from "./programs";

/** Returns the installed program, or undefined if the bundled server must be used. */
export async function findInstalled(
  setting: string,
  surroundings: Surroundings,
): Promise<Program | undefined> {
  const configured = setting ? programFromSetting(setting, surroundings) : undefined;
  if (configured) {
    surroundings.log(`Using ${configured}, from the setting configlens.path`);
    return { command: configured, args: [] };
  }
  for (const [command, source] of candidates(surroundings)) {
    try {
      const version = await run({ command, args: ["--version"] }, surroundings);
      surroundings.log(`Using ${command} (${version}), from ${source}`);
      return { command, args: [] };
    } catch (error) {
      surroundings.log(`Skipping ${command}, which does not run: ${messageOf(error)}`);
    }
  }
  return undefined;
}

/**
 * Returns whether the program can keep to the workspace's trust. An older one would ignore the
 * option `trusted` without a word. It is recognised by its lack of the flag `--untrusted`.
 */
export async function respectsTrust(
  program: Program,
  surroundings: Surroundings,
): Promise<boolean> {
  if (surroundings.trusted) {
    return true;
  }
  const { command } = program;
  const help = await run({ command, args: ["check", "--help"] }, surroundings).catch(() => "");
  const canBeConfined = help.includes("--untrusted");
  if (!canBeConfined) {
    surroundings.log(`Skipping ${command}, which is too old to confine an untrusted workspace`);
  }
  return canBeConfined;
}

/** Resolves `configlens.path`. A program in an untrusted workspace is ignored. */
function programFromSetting(setting: string, surroundings: Surroundings): string | undefined {
  const folder = surroundings.folders[0] ?? os.homedir();
  const expanded = setting
    .replace(/^~(?=[/\\])/, () => os.homedir())
    .replaceAll("${workspaceFolder}", () => folder);
  const isName = path.basename(expanded) === expanded;
  const file = isName ? onPath(expanded, surroundings)[0] : path.resolve(folder, expanded);
  if (file && !mayUse(file, surroundings)) {
    surroundings.log(`Ignoring configlens.path: ${file} is in an untrusted workspace`);
    return undefined;
  }
  if (!file || !isProgram(file)) {
    throw new SetupError(
      `configlens.path is "${setting}", but there is no such program. Correct the setting, or empty it to use the bundled server.`,
    );
  }
  return file;
}

/** Yields each program to try, in order, with a description of where it was found. */
function* candidates(surroundings: Surroundings): Generator<[string, string]> {
  for (const folder of surroundings.trusted ? surroundings.folders : []) {
    for (const name of [".venv", "venv", "env"]) {
      const file = inVirtualEnvironment(path.join(folder, name), "configlens");
      if (isProgram(file)) {
        yield [file, "the workspace's virtual environment"];
      }
    }
  }
  for (const file of onPath("configlens", surroundings)) {
    yield [file, "PATH"];
  }
}
