// Makes the pictures in docs/images.
import * as fs from "node:fs";
import * as path from "node:path";

import { inEditor, ROOT } from "./editor";
import type { Workbench } from "./workbench";

const viewport = { width: 900, height: 640 };
const THEMES = { light: "Light Modern", dark: "Dark Modern" };

async function save(editor: Workbench, name: string): Promise<void> {
  const file = path.join(ROOT, `docs/images/${name}.png`);
  const { width, height } = editor.page.viewportSize() ?? viewport;
  const clip = { x: 0, y: 35, width, height: height - 35 };
  await editor.page.screenshot({ path: file, clip, animations: "disabled" });
}

function misspellDropout(project: string): void {
  const file = path.join(project, "conf/model/perceptron.yaml");
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace("dropout", "dorpout"));
}

async function main(): Promise<void> {
  for (const [name, theme] of Object.entries(THEMES)) {
    const settings = {
      "workbench.colorTheme": theme,
      "workbench.activityBar.location": "hidden",
      "breadcrumbs.enabled": false,
      "editor.scrollBeyondLastLine": false,
      "editor.lightbulb.enabled": "off",
    };
    await inEditor(
      { example: "quickstart", open: "config.yaml", settings, viewport },
      async (editor) => {
        await editor.shows(".statusbar", /schema\.yaml/);
        await editor.command("View: Toggle Primary Side Bar Visibility");
        await editor.click("CACHE_PORT");
        await editor.page.keyboard.press("F8");
        await editor.shows(".marker-widget", /Cannot coerce/);
        await editor.hover("DB_PORT");
        await editor.shows(".monaco-hover", /6543/);
        await save(editor, `hover-${name}`);
      },
    );
    await inEditor(
      {
        example: "compose",
        open: "compose.yaml",
        settings: { ...settings, "editor.hover.above": false },
        viewport,
      },
      async (editor) => {
        await editor.underlined(["${API_PORT:-8080}"]);
        await editor.command("View: Toggle Primary Side Bar Visibility");
        await editor.click("TAG");
        await editor.page.keyboard.press("F8");
        await editor.shows(".marker-widget", /Invalid port/);
        await editor.hover("API_MEMORY");
        await editor.shows(".monaco-hover", /bytes/);
        await save(editor, `compose-${name}`);
      },
    );
    await inEditor(
      {
        example: "stack",
        open: "compose.yaml",
        settings: { ...settings, "editor.hover.above": false },
        viewport: { ...viewport, height: 560 },
      },
      async (editor) => {
        await editor.underlined(["${POOL:-5}"], "warning");
        await editor.command("View: Toggle Primary Side Bar Visibility");
        await editor.hover("POOL:-");
        await editor.shows(".monaco-hover", /in the service api/);
        await save(editor, `variables-${name}`);
      },
    );
    await inEditor(
      {
        example: "hydra",
        open: "conf/model/perceptron.yaml",
        prepare: misspellDropout,
        settings: { ...settings, "editor.hover.above": false },
        viewport: { ...viewport, height: 440 },
      },
      async (editor) => {
        await editor.underlined(["dorpout"], "warning");
        await editor.command("View: Toggle Primary Side Bar Visibility");
        await editor.click("Perceptron");
        await editor.page.keyboard.press("F8");
        await editor.shows(".marker-widget", /no parameter/);
        await editor.hover("width");
        await editor.shows(".monaco-hover", /experiment=quick/);
        await save(editor, `hydra-${name}`);
      },
    );
  }
}

void main();
