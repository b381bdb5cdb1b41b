// Installs the wheel that the extension carries into a virtual environment of its own. This is
// the fallback where the self-contained server does not run.
import { createHash } from "node:crypto";
import * as fs from "node:fs/promises";
import * as path from "node:path";

import { inVirtualEnvironment, isProgram, messageOf, onPath, run, SetupError } from "./programs";
import type { Program, Surroundings } from "./programs";

const PYTHONS = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];
const VERSION_CHECK =
  "import sys, venv, ensurepip; sys.version_info >= (3, 11) or sys.exit('too old')";
const INSTALL_SECONDS = 600;

/**
 * Returns the command that runs the bundled server, installing it once for each wheel.
 * `withProgress` wraps the installation, so that the caller can show a notification.
 */
export async function bundledServer(
  wheels: string,
  surroundings: Surroundings,
  withProgress: (install: () => Promise<void>) => PromiseLike<void>,
): Promise<Program> {
  const [name = ""] = await fs.readdir(wheels);
  const wheel = path.join(wheels, name);
  const digest = createHash("sha256").update(await fs.readFile(wheel));
  const home = path.join(surroundings.storage, `server-${digest.digest("hex").slice(0, 16)}`);
  const command = inVirtualEnvironment(home, "python");
  // This also reinstalls if the Python that created the environment has been removed.
  if (!isProgram(command)) {
    const python = await findPython(surroundings);
    await withProgress(() => install(python, wheel, home, surroundings));
  }
  surroundings.log(`Using the bundled server, in ${home}`);
  // -I keeps the working folder, and so the project's code, off the import path.
  return { command, args: ["-I", "-m", "configlens"] };
}

async function findPython(surroundings: Surroundings): Promise<string> {
  for (const command of PYTHONS.flatMap((name) => onPath(name, surroundings))) {
    try {
      await run({ command, args: ["-I", "-c", VERSION_CHECK] }, surroundings);
      return command;
    } catch (error) {
      surroundings.log(`Skipping ${command}: ${messageOf(error)}`);
    }
  }
  throw new SetupError(
    "configlens needs Python 3.11 or newer, with its venv module, and found none on PATH. Install it and restart the editor, or set configlens.path to a configlens program.",
  );
}

/** Installs into a temporary folder and renames it, so that a partial install is never used. */
async function install(python: string, wheel: string, home: string, surroundings: Surroundings) {
  surroundings.log(`Installing ${wheel} with ${python}`);
  const staging = await fs.mkdtemp(path.join(surroundings.storage, "partial-"));
  try {
    await run(
      { command: python, args: ["-I", "-m", "venv", staging] },
      surroundings,
      INSTALL_SECONDS,
    );
    const args = ["-I", "-m", "pip", "install", "--quiet", "--no-input", wheel];
    await run(
      { command: inVirtualEnvironment(staging, "python"), args },
      surroundings,
      INSTALL_SECONDS,
    );
    // Another window may have finished the same install meanwhile.
    if (!isProgram(inVirtualEnvironment(home, "python"))) {
      await removeServers(surroundings);
      await fs.rename(staging, home);
    }
  } catch (error) {
    surroundings.log(messageOf(error));
    throw new SetupError(
      "configlens could not install its server. The first start downloads the server's dependencies with pip: check the network and the log, then retry.",
    );
  } finally {
    await fs.rm(staging, { recursive: true, force: true });
  }
}

async function removeServers(surroundings: Surroundings): Promise<void> {
  const names = (await fs.readdir(surroundings.storage)).filter((name) =>
    name.startsWith("server-"),
  );
  // Windows refuses to remove a server that is still running. The next install tries again.
  await Promise.allSettled(
    names.map((name) => fs.rm(path.join(surroundings.storage, name), { recursive: true })),
  );
}
