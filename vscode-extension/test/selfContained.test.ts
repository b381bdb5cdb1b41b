import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { PLATFORM, selfContainedServer } from "../src/selfContained";

const storage = fs.mkdtempSync(path.join(os.tmpdir(), "configlens-"));
after(() => {
  fs.rmSync(storage, { recursive: true });
});

async function search(platform: string, script: string) {
  const programs = fs.mkdtempSync(path.join(storage, "programs-"));
  const command = path.join(programs, platform, "configlens");
  fs.mkdirSync(path.dirname(command));
  fs.writeFileSync(command, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  const lines: string[] = [];
  const log = (line: string) => lines.push(line);
  const surroundings = { folders: [], trusted: false, env: {}, storage, log };
  const found = await selfContainedServer(programs, surroundings);
  return { command, found, log: lines.join("\n") };
}

void test("the self-contained server for this platform is used", async () => {
  const { command, found, log } = await search(PLATFORM, "echo configlens 1");
  assert.deepEqual(found, { command, args: [] });
  assert.match(log, /\(configlens 1\), the self-contained server/);
});

void test("a self-contained server for another platform is passed over", async () => {
  const { found, log } = await search("aix-ppc64", "echo configlens 1");
  assert.equal(found, undefined);
  assert.match(log, /no self-contained server for/);
});

void test("a self-contained server that does not run is passed over, with its reason", async () => {
  const { found, log } = await search(PLATFORM, "echo GLIBC_2.99 not found >&2; exit 1");
  assert.equal(found, undefined);
  assert.match(log, /does not run: GLIBC_2.99 not found/);
});
