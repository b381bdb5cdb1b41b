import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { test } from "node:test";

import { DEVELOPMENT_BIN, inEditor } from "./editor";
import { eventually } from "./workbench";

const QUICKSTART = { example: "quickstart", open: "config.yaml" };
const MISTAKE = "${env:CACHE_PORT}";

/** In the workspace's own settings. */
function nameServer(project: string, program: string): void {
  fs.mkdirSync(path.join(project, ".vscode"));
  const settings = JSON.stringify({ "configlens.path": program });
  fs.writeFileSync(path.join(project, ".vscode/settings.json"), settings);
}

void test("with no configlens installed, the bundled server does the main job", () =>
  inEditor({ ...QUICKSTART, serverOnPath: false }, async (editor) => {
    await editor.shows(".notifications-toasts", /installing the language server/);
    await editor.underlined([MISTAKE]);
    await editor.shows(".statusbar", /schema\.yaml/);
    await editor.hover("DB_PORT");
    await editor.shows(
      ".monaco-hover",
      /database\.port = 6543 · integer, coerced from the string "6543"/,
    );

    await editor.command("configlens: Show Resolved Config");
    const view = ".editor-group-container:not(.active) .view-lines";
    await editor.shows(view, /password: "\[REDACTED\]"/);
    await editor.replaceWord("CACHE_PORT", "DB_PORT");
    await editor.underlined([]);
    await editor.shows(view, /cache:\s+port: 6543/);

    const first = editor.server();
    assert.match(first.command, /globalStorage.*-I -m configlens/);
    await editor.command("configlens: Restart Server");
    await eventually(() => {
      assert.notEqual(editor.server().id, first.id);
    });
    assert.equal(editor.server().command, first.command);
  }));

void test("a server on PATH is used, and comes back after a crash", () =>
  inEditor(QUICKSTART, async (editor) => {
    await editor.underlined([MISTAKE]);
    await eventually(async () => {
      assert.notEqual(
        (await editor.locate("DB_HOST")).colour,
        (await editor.locate("orders")).colour,
      );
    });
    const program = path.join(DEVELOPMENT_BIN, "configlens");
    assert.equal(editor.server().command.slice(-program.length), program);
    process.kill(editor.server().id, "SIGKILL");
    fs.appendFileSync(path.join(editor.project, ".env"), "CACHE_PORT=6380\nWORKERS=many\n");
    await editor.underlined(["${env:WORKERS,default=4}"]);
  }));

void test("a crash that first shows as a broken pipe is a crash like any other", () => {
  // Once the server dies, this closes its input alone, so the editor's next write fails.
  const script = `#!/bin/sh
"${path.join(DEVELOPMENT_BIN, "configlens")}" "$@" && exit
exec <&-
: > "$0.died"
exec sleep 300`;
  function prepare(project: string): void {
    fs.writeFileSync(path.join(project, "lingering"), script, { mode: 0o755 });
    nameServer(project, "./lingering");
  }
  return inEditor({ ...QUICKSTART, prepare }, async (editor) => {
    await editor.underlined([MISTAKE]);
    process.kill(editor.server().id, "SIGKILL");
    await eventually(() => {
      assert.ok(fs.existsSync(path.join(editor.project, "lingering.died")));
    });
    await editor.replaceWord("info", "inof");
    await editor.underlined([MISTAKE, "inof"]);
    assert.equal(await editor.page.locator(".notification-toast .codicon-error").count(), 0);
  });
});

void test("an untrusted workspace's programs are not started", () => {
  function prepare(project: string): void {
    fs.mkdirSync(path.join(project, ".venv/bin"), { recursive: true });
    fs.writeFileSync(path.join(project, ".venv/bin/configlens"), `#!/bin/sh\n: > "$0.ran"`, {
      mode: 0o755,
    });
    nameServer(project, "/bin/false");
  }
  return inEditor({ ...QUICKSTART, prepare, trusted: false }, async (editor) => {
    await editor.shows(".statusbar", /Restricted Mode/);
    await editor.underlined([MISTAKE]);
    assert.deepEqual(fs.readdirSync(path.join(editor.project, ".venv/bin")), ["configlens"]);
  });
});

void test("an unsaved fix in the env file of prod clears the base file", () =>
  inEditor({ example: "service", open: "config/base.yaml" }, async (editor) => {
    const mistake = "${env:PAYMENT_TIMEOUT,default=10}";
    await editor.underlined([mistake]);
    await editor.command("configlens: Select Environment");
    await editor.pick("staging");
    await editor.shows(".statusbar", /schema\.yaml · staging/);
    await editor.hover("DB_PORT");
    await editor.shows(".monaco-hover table", /staging \(active\)\s+5432/);
    await editor.openBeside(".env.prod");
    await editor.underlined([mistake, "30s"]);
    await editor.replaceWord("30s", "30");
    await editor.underlined([]);
  }));

void test("the status item's menu compares environments, and the title bar has a button", () =>
  inEditor({ example: "service", open: "config/base.yaml" }, async (editor) => {
    await editor.shows(".statusbar", /schema\.yaml/);
    await editor.page.locator(".statusbar").getByText("schema.yaml").click();
    await editor.pick("Compare Environments");
    await editor.pick("staging");
    await editor.pick("prod");
    await editor.shows(".tab.active", /base\.yaml: staging ↔ prod/);
    await editor.shows(".monaco-diff-editor .modified .view-lines", /"30s"\s+# invalid/);
    await editor.shows(".monaco-diff-editor .original .view-lines", /in the environment staging/);
    await editor.command("View: Close Editor");

    await editor.page.getByRole("button", { name: "Show Resolved Config" }).click();
    await editor.shows(
      ".editor-group-container:not(.active) .view-lines",
      /in the environment dev/,
    );
  }));

void test("hints, completion, a quick fix and rename", () =>
  inEditor(QUICKSTART, async (editor) => {
    const { keyboard } = editor.page;
    await editor.shows(".view-lines", /default=5432\}\W*= 6543/);
    await editor.shows(".view-lines", /DB_PASSWORD\}\W*= \[REDACTED\]/);

    await editor.click("orders");
    await keyboard.press("Control+End");
    await keyboard.type("spare: ${en", { delay: 60 });
    await editor.shows(".suggest-widget .focused", /env:/);
    await keyboard.press("Enter");
    await editor.shows(".suggest-widget .focused", /DB_HOST/);
    await keyboard.press("Enter");
    await editor.shows(".view-lines", /spare: \$\{env:DB_HOST\}\W*= "db.internal"/);

    await editor.replaceWord("info", "inof");
    await editor.underlined([MISTAKE, "inof", "spare"]);
    await editor.openQuickFixes();
    await editor.shows(".action-widget", /Change to info/);
    await keyboard.press("Enter");
    await editor.underlined([MISTAKE, "spare"]);

    // A key that the schema names can be renamed only to another name that it has.
    const schema = path.join(editor.project, "schema.yaml");
    const named = "      title: { type: string }\n      name:";
    fs.writeFileSync(schema, fs.readFileSync(schema, "utf8").replace("      name:", named));
    await editor.click("name:");
    await keyboard.press("F2");
    await editor.page.locator(".rename-box input").fill("title");
    await keyboard.press("Enter");
    await editor.shows(".view-lines", /title: orders[^]*\$\{service\.title\}/);

    await editor.command("Preferences: Open User Settings (JSON)");
    await editor.click("workbench.startupEditor");
    await keyboard.press("Control+Home");
    await keyboard.press("ArrowRight");
    await keyboard.insertText('"configlens.inlayHints": false,');
    await keyboard.press("Control+S");
    await editor.shows(".view-lines", /default=5432\}$/m);
  }));

void test("a Compose file needs no set-up", () =>
  inEditor({ example: "compose", open: "compose.yaml" }, async (editor) => {
    await editor.underlined(["${API_PORT:-8080}"]);
    // The first "Compose" is the editor's own name for the language.
    await editor.shows(".statusbar", /Compose\W*Compose/);
    await editor.shows(".view-lines", /\$\{TAG:-latest\}\W*= "example\/api:1\.4\.2"/);
    await editor.shows(".view-lines", /\$\{DB_PASSWORD\}@db\/api\W*= \[REDACTED\]/);
    await editor.hover("api");
    await editor.shows(".monaco-hover", /LOG_LEVEL\W*"debug"\W*compose\.override\.yaml:4/);
    fs.appendFileSync(path.join(editor.project, ".env"), "API_PORT=9000\n");
    await editor.underlined([]);
    await editor.shows(".view-lines", /:-8080\}:80\W*= "9000:80"/);
  }));

void test("an env file is checked against its settings class, as that is edited and saved", () =>
  inEditor({ example: "settings", open: ".env" }, async (editor) => {
    await editor.underlined(["shop.example.com,localhost"]);
    await editor.shows(".statusbar", /Pydantic Settings · settings\.py:Settings/);
    await editor.shows(".view-lines", /DEBUG=1\W*= true/);
    await editor.hover("WORKERS");
    await editor.shows(".monaco-hover", /Settings\.workers: int[^]*How many processes/);

    await editor.click("localhost");
    await editor.openQuickFixes();
    await editor.page.keyboard.press("Enter");
    await editor.underlined([]);
    await editor.shows(".view-lines", /=\["shop\.example\.com","localhost"\]/);

    fs.appendFileSync(path.join(editor.project, "shop/settings.py"), "    region: str\n");
    await editor.underlined(["ENVIRONMENT"], "warning");
  }));

void test("a TOML file has hints, a hover and a fix", () => {
  function prepare(project: string): void {
    const text =
      '[database]\nport = "${env:UNSET_PORT,default=81}"\nname = ${env:UNSET_NAME,default=a}\n';
    fs.writeFileSync(path.join(project, "app.toml"), `#:schema ./schema.yaml\n${text}`);
  }
  return inEditor({ example: "quickstart", open: "app.toml", prepare }, async (editor) => {
    await editor.shows(".view-lines", /default=81\}"\W*= 81/);
    await editor.hover("port");
    await editor.shows(".monaco-hover", /database\.port[^]*81/);
    await editor.click("UNSET_NAME");
    await editor.openQuickFixes();
    await editor.page.keyboard.press("Enter");
    await editor.shows(".view-lines", /name\W=\W"\$\{env:UNSET_NAME/);
  });
});

void test("a Hydra file shows its values in the experiment that is picked from a hundred", () => {
  function prepare(project: string): void {
    for (let number = 0; number < 120; number++) {
      const text = `# @package _global_\ndata: {classes: ${String(1000 + number)}}\n`;
      fs.writeFileSync(path.join(project, `conf/experiment/sweep${String(number)}.yaml`), text);
    }
  }
  const scene = { example: "hydra", open: "conf/model/perceptron.yaml", prepare };
  return inEditor(scene, async (editor) => {
    const { keyboard } = editor.page;
    await editor.shows(".view-lines", /\$\{data\.classes\}\W*= 10$/m);
    await editor.shows(".statusbar", /Hydra/);
    await editor.hover("width");
    await editor.shows(".monaco-hover", /width: int = 128[^]*experiment=quick\s+32/);

    await editor.command("configlens: Select Environment");
    await editor.pick("experiment=sweep117", "sweep117");
    await editor.shows(".statusbar", /Hydra · experiment=sweep117/);
    await editor.shows(".view-lines", /\$\{data\.classes\}\W*= 1117/);

    await editor.click("dropout");
    await keyboard.press("Control+End");
    await keyboard.type("dep", { delay: 60 });
    await editor.shows(".suggest-widget .focused", /depth/);
    await keyboard.press("Enter");
    await keyboard.type("many");
    await editor.underlined(["many"], "warning");

    await editor.replaceWord("Perceptron", "Perceptorn");
    await editor.underlined(["Perceptorn"]);
    await editor.openQuickFixes();
    await keyboard.press("Enter");
    await editor.underlined([]);
    await editor.click("Perceptron");
    await keyboard.press("F12");
    await editor.shows(".view-lines", /class Perceptron:/);
  });
});

void test("one command hides the inline values of every open file", () => {
  function prepare(project: string): void {
    fs.writeFileSync(path.join(project, "other.yaml"), "copy: ${env:DB_HOST}\n");
    fs.appendFileSync(path.join(project, ".env"), "CACHE_PORT=6380\nWORKERS=many\n");
  }
  return inEditor({ ...QUICKSTART, prepare }, async (editor) => {
    await editor.shows(".view-lines", /= 6543/);
    await editor.openBeside("other.yaml");
    await editor.shows(".view-lines", /copy: \S+\W*= "db\.internal"/);
    await editor.command("View: Focus Problems");
    await editor.shows(".markers-panel", /"many"/);

    await editor.command("configlens: Toggle Inline Values");
    await editor.shows(".statusbar", /Values hidden/);
    await editor.shows(".markers-panel", /inline values are hidden/);
    await editor.doesNotShow(".monaco-workbench", /6543|db\.internal|"many"/);
    await editor.hover("DB_PORT");
    await editor.shows(".monaco-hover", /database\.port = 6543/);

    await editor.page.locator(".statusbar").getByText("Values hidden").click();
    await editor.shows(".view-lines", /= 6543[^]*copy: \S+\W*= "db\.internal"/);
    await editor.doesNotShow(".statusbar", /Values hidden/);
  });
});

void test("Restricted Mode confines the server until the workspace is trusted", () => {
  function prepare(project: string): void {
    fs.writeFileSync(path.join(project, "../outside.txt"), "from-outside");
    fs.writeFileSync(path.join(project, "configlens.toml"), 'file-roots = ["/"]\n');
    const text = "# configlens:\nnote: ${file:../outside.txt}\nport: ${env:DB_PORT}\n";
    fs.writeFileSync(path.join(project, "app.yaml"), text);
  }
  return inEditor({ ...QUICKSTART, open: "app.yaml", prepare, trusted: false }, async (editor) => {
    const status = editor.page.locator('[id="configlens.configlens.status"]');
    await editor.shows(".view-lines", /= "6543"/);
    await editor.hover("note");
    await editor.shows(".monaco-hover", /note is unknown: .*trusted/);
    await editor.doesNotShow(".monaco-workbench", /from-outside/);
    assert.match((await status.getAttribute("aria-label")) ?? "", /Restricted Mode/);

    await editor.command("Workspaces: Manage Workspace Trust");
    await editor.page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    await editor.doesNotShow(".statusbar", /Restricted Mode/);
    await editor.command("View: Close Editor");
    await editor.shows(".view-lines", /= "from-outside"/);
    assert.doesNotMatch((await status.getAttribute("aria-label")) ?? "", /Restricted Mode/);
  });
});
