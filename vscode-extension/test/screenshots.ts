// Makes the pictures in docs/images.
import * as path from "node:path";

import { inEditor, ROOT } from "./editor";
import type { Workbench } from "./workbench";

const viewport = { width: 900, height: 640 };
const THEMES = { light: "Light Modern", dark: "Dark Modern" };

async function save(editor: Workbench, name: string): Promise<void> {
  const file = path.join(ROOT, `docs/images/${name}.png`);
  const clip = { x: 0, y: 35, width: viewport.width, height: viewport.height - 35 };
  await editor.page.screenshot({ path: file, clip, animations: "disabled" });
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
  }
}

void main();
