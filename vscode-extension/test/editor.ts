// Real VS Code (code-server) with the built package installed, driven in a real browser.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { setTimeout as pause } from "node:timers/promises";

import { chromium } from "playwright-core";

import { Workbench } from "./workbench";

export const ROOT = path.resolve(__dirname, "../../..");
/** Has `configlens` in it. */
export const DEVELOPMENT_BIN = path.join(ROOT, ".venv/bin");

/** code-server runs on the same Node as the tests, and needs this major version. */
const OLDEST_NODE = 24;

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "extensions.autoUpdate": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
};

export interface Scene {
  /** A folder of `examples/`, which is copied. */
  readonly example: string;
  readonly open: string;
  readonly prepare?: (project: string) => void;
  /** If this is false, the self-contained server is removed too, as on another platform. */
  readonly serverOnPath?: boolean;
  /** Leaves the editor with no program on PATH, and with no package index. */
  readonly bare?: boolean;
  readonly trusted?: boolean;
  readonly settings?: Record<string, unknown>;
  readonly viewport?: { width: number; height: number };
}

export async function inEditor(scene: Scene, act: (editor: Workbench) => Promise<void>) {
  if (Number.parseInt(process.versions.node) < OLDEST_NODE) {
    throw new Error(`code-server needs Node ${String(OLDEST_NODE)}, not ${process.version}.`);
  }
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "configlens-"));
  const project = path.join(home, scene.example);
  fs.cpSync(path.join(ROOT, "examples", scene.example), project, { recursive: true });
  scene.prepare?.(project);
  const browser = await chromium.launch({ executablePath: findChromium() });
  const server = startCodeServer(scene, home);
  try {
    const address = await server.address;
    const viewport = scene.viewport ?? { width: 1400, height: 900 };
    const page = await browser.newPage({ viewport, deviceScaleFactor: scene.viewport ? 2 : 1 });
    page.setDefaultTimeout(120_000);
    await page.route(
      (url) => url.host !== address,
      (route) => route.abort(),
    );
    const file = `vscode-remote://${address}${path.join(project, scene.open)}`;
    const query = new URLSearchParams({
      folder: project,
      payload: JSON.stringify([["openFile", file]]),
    });
    await page.goto(`http://${address}/?${query.toString()}`);
    const editor = new Workbench(page, project, server.group);
    await act(editor).catch(async (error: unknown) => {
      await page.screenshot({ path: path.join(ROOT, "build/vscode-failure.png") });
      throw error;
    });
  } finally {
    await browser.close();
    await server.stop();
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

function startCodeServer(scene: Scene, home: string) {
  const installed = process.env.CONFIGLENS_EDITOR ?? "";
  const node = process.execPath;
  const common = [
    path.join(installed, "code-server/out/node/entry.js"),
    `--config=${path.join(home, "code-server.yaml")}`,
    `--user-data-dir=${path.join(home, "data")}`,
    `--extensions-dir=${path.join(home, "extensions")}`,
  ];
  const folders = searchPath().filter((each) => !fs.existsSync(path.join(each, "configlens")));
  // HOME stays, as pip's own settings are there.
  const env = {
    ...process.env,
    PATH: [...(scene.serverOnPath === false ? [] : [DEVELOPMENT_BIN]), ...folders].join(
      path.delimiter,
    ),
    XDG_DATA_HOME: path.join(home, "share"),
    CONFIGLENS_OFFLINE: "1",
    // Or the editor would take its PATH from a login shell.
    VSCODE_CLI: "1",
    EXTENSIONS_GALLERY: "{}",
    ...(scene.bare ? { PATH: path.join(home, "empty"), PIP_NO_INDEX: "1" } : {}),
  };
  fs.mkdirSync(path.join(home, "data/User"), { recursive: true });
  fs.writeFileSync(
    path.join(home, "data/User/settings.json"),
    JSON.stringify({ ...SETTINGS, ...scene.settings }),
  );
  const install = ["--install-extension", path.join(ROOT, "dist/configlens.vsix")];
  execFileSync(node, [...common, ...install], { env, stdio: "pipe" });
  if (scene.serverOnPath === false) {
    const extensions = path.join(home, "extensions");
    const name = fs.readdirSync(extensions).find((entry) => entry.startsWith("configlens.")) ?? "";
    fs.rmSync(path.join(extensions, name, "self-contained"), { recursive: true });
  }

  const flags =
    "--bind-addr=127.0.0.1:0 --auth=none --disable-telemetry --disable-update-check --disable-proxy";
  const trust = scene.trusted === false ? [] : ["--disable-workspace-trust"];
  // A process group of its own, or the extension host outlives it.
  const child = spawn(node, [...common, ...flags.split(" "), ...trust], { env, detached: true });
  const exited = once(child, "exit");
  let output = "";
  const address = new Promise<string>((resolve, reject) => {
    child.stderr.resume();
    child.stdout.on("data", (chunk: Buffer) => {
      output += chunk.toString();
      const found = /listening on http:\/\/([\d.:]+)\//.exec(output)?.[1];
      if (found) {
        resolve(found);
      }
    });
    void Promise.race([exited, pause(120_000, null, { ref: false })]).then(() => {
      reject(new Error(`code-server did not start:\n${output}`));
    });
  });
  const group = child.pid ?? NaN;
  async function stop(): Promise<void> {
    if (child.exitCode === null) {
      process.kill(-group, "SIGKILL");
      await exited;
    }
  }
  return { address, group, stop };
}

function findChromium(): string {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const files = names.flatMap((name) => searchPath().map((folder) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? files.find((each) => fs.existsSync(each));
  if (!found) {
    throw new Error("These tests need Chromium: install it, or set CHROMIUM to its path.");
  }
  return found;
}

function searchPath(): string[] {
  return (process.env.PATH ?? "").split(path.delimiter);
}
