// Finds the self-contained server that the extension carries, which needs no Python.
import * as fs from "node:fs";
import * as path from "node:path";

import { messageOf, run } from "./programs";
import type { Program, Surroundings } from "./programs";

export const PLATFORM = `${process.platform}-${process.arch}`;
const PROGRAM = process.platform === "win32" ? "configlens.exe" : "configlens";

/** Returns the server that `programs` holds for this platform, or undefined if none runs here. */
export async function selfContainedServer(
  programs: string,
  surroundings: Surroundings,
): Promise<Program | undefined> {
  const command = path.join(programs, PLATFORM, PROGRAM);
  if (!fs.existsSync(command)) {
    surroundings.log(`This build of the extension has no self-contained server for ${PLATFORM}`);
    return undefined;
  }
  try {
    // It may have been built for a newer system, or for another C library.
    const version = await run({ command, args: ["--version"] }, surroundings);
    surroundings.log(`Using ${command} (${version}), the self-contained server`);
    return { command, args: [] };
  } catch (error) {
    surroundings.log(`Skipping ${command}, which does not run: ${messageOf(error)}`);
    return undefined;
  }
}
