import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { bundledServer } from "../src/bundled";
import { findInstalled, respectsTrust } from "../src/discovery";
import { processOptions } from "../src/programs";
import type { Surroundings } from "../src/programs";

const top = fs.mkdtempSync(path.join(os.tmpdir(), "configlens-"));
after(() => {
  fs.rmSync(top, { recursive: true });
});

function program(name: string, script = "echo configlens 1"): string {
  const file = path.join(top, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return file;
}

function around(trusted: boolean, ...searched: string[]): Surroundings {
  const PATH = searched.map((each) => path.join(top, each)).join(path.delimiter);
  return {
    folders: [path.join(top, "project")],
    trusted,
    env: { PATH },
    storage: top,
    log: () => undefined,
  };
}

async function found(setting: string, surroundings: Surroundings): Promise<string | undefined> {
  return (await findInstalled(setting, surroundings))?.command;
}

const named = program("project/tools/configlens");
const inVenv = program("project/.venv/bin/configlens");
const onPath = program("bin/configlens");

void test("the setting comes first, then the virtual environment, then PATH", async () => {
  assert.equal(await found("${workspaceFolder}/tools/configlens", around(true, "bin")), named);
  assert.equal(await found("tools/configlens", around(true, "bin")), named);
  assert.equal(await found("configlens", around(true, "bin")), onPath);
  assert.equal(await found("", around(true, "bin")), inVenv);
  assert.equal(await found("", { ...around(true, "bin"), folders: [] }), onPath);
});

void test("a program that does not run is passed over, and the log says so", async () => {
  program("broken/configlens", "exit 1");
  const lines: string[] = [];
  const log = (line: string) => lines.push(line);
  assert.equal(await found("", { ...around(false, "broken", "bin"), log }), onPath);
  assert.match(
    lines.join("\n"),
    /^Skipping .*broken[^]*Using .*bin.configlens \(configlens 1\), from PATH$/,
  );
});

void test("a setting that names nothing is an error", async () => {
  await assert.rejects(found("nowhere", around(true, "bin")), /configlens.path is "nowhere"/);
});

void test("nothing comes from an untrusted workspace, by any road", async () => {
  fs.symlinkSync(path.dirname(named), path.join(top, "link"));
  const untrusted = around(false, "project/tools", "link");
  assert.equal(await found("tools/configlens", untrusted), undefined);
  assert.deepEqual(processOptions(untrusted), { cwd: top, env: { PATH: "" } });
});

void test("no usable Python, and a failed install, each say what to do", async () => {
  const wheels = path.dirname(program("wheels/a.whl"));
  program("old/python3", "exit 1");
  await assert.rejects(
    bundledServer(wheels, around(true, "old"), (go) => go()),
    /needs Python 3.11/,
  );
  program("odd/python3", '[ "$2" = -c ]');
  await assert.rejects(
    bundledServer(wheels, around(true, "odd"), (go) => go()),
    /check the network/,
  );
  assert.deepEqual(
    fs.readdirSync(top).filter((name) => /^(server|partial)-/.test(name)),
    [],
  );
});

void test("a program that is too old to be confined is used only in a trusted workspace", async (context) => {
  const storage = fs.mkdtempSync(path.join(os.tmpdir(), "configlens-"));
  context.after(() => {
    fs.rmSync(storage, { recursive: true });
  });
  const program = { command: path.join(storage, "configlens"), args: [] };
  for (const [help, trusted, expected] of [
    ["--offline", true, true],
    ["--offline", false, false],
    ["--offline --untrusted", false, true],
  ] as const) {
    fs.writeFileSync(program.command, `#!/bin/sh\necho ${help}`, { mode: 0o755 });
    const surroundings = { folders: [], trusted, env: {}, storage, log: () => undefined };
    assert.equal(await respectsTrust(program, surroundings), expected);
  }
});
