import assert from "node:assert/strict";
import { test } from "node:test";

import { inEditor } from "./editor";

void test("with no Python, no configlens and no package index, the first hover works", (context) =>
  inEditor({ example: "compose", open: "compose.yaml", bare: true }, async (editor) => {
    await editor.locate("API_MEMORY");
    const opened = Date.now();
    await editor.underlined(["${API_PORT:-8080}"]);
    await editor.hover("API_MEMORY");
    await editor.shows(".monaco-hover", /512m/);
    context.diagnostic(`The hover came ${String(Date.now() - opened)} ms after the file's text.`);

    assert.match(editor.server().command, /extensions\/.*\/self-contained\/[\w-]+\/configlens$/);
    await editor.doesNotShow(".notifications-toasts", /configlens/);
  }));
