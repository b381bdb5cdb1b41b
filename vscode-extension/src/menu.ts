// The menu that the status bar item opens, with the commands that apply to the active file.
import * as vscode from "vscode";

import { activeDocument } from "./documents";
import { hidesValues } from "./inlineValues";
import { hasValues } from "./server";
import type { Server } from "./server";

interface MenuItem extends vscode.QuickPickItem {
  readonly command: string;
}

export async function showMenu(server: Server): Promise<void> {
  const document = activeDocument();
  const info = document && (await server.ask("info", document.uri));
  const items: MenuItem[] = [];
  if (hasValues(info)) {
    items.push({ label: "$(open-preview) Show Resolved Config", command: "showResolvedConfig" });
  }
  if (info && info.environments.length > 1) {
    items.push(
      {
        label: "$(layers) Select Environment",
        description: info.environment?.replaceAll("$(", "\\$(") ?? "",
        command: "pickEnvironment",
      },
      { label: "$(diff) Compare Environments", command: "compareEnvironments" },
    );
  }
  items.push(
    {
      label: hidesValues() ? "$(eye) Show Inline Values" : "$(eye-closed) Hide Inline Values",
      command: "toggleInlineValues",
    },
    { label: "$(debug-restart) Restart Server", command: "restartServer" },
    { label: "$(output) Show Log", command: "showLog" },
  );
  const choice = await vscode.window.showQuickPick(items, {
    title: "configlens",
    placeHolder: info?.details[0] ?? server.failure ?? "",
  });
  if (choice) {
    await vscode.commands.executeCommand(`configlens.${choice.command}`);
  }
}
