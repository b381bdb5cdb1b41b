// Shows in the status bar how the active file is checked.
import * as vscode from "vscode";

import { activeDocument } from "./documents";
import { hasValues } from "./server";
import type { Info, Server } from "./server";

const RESTRICTED_MODE =
  "Restricted Mode: files outside the workspace, the process environment and the network are not used.";

export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 90);
  item.name = "configlens";
  item.command = "configlens.showMenu";
  // The button for the resolved view is shown in the title bars of these files.
  const checkedFiles = new Set<string>();
  let latestRequest = 0;

  async function update(): Promise<void> {
    const request = ++latestRequest;
    const document = activeDocument();
    const info = document && (await server.ask("info", document.uri));
    if (request !== latestRequest) {
      return;
    }
    if (document) {
      const { fsPath } = document.uri;
      if (checkedFiles.has(fsPath) !== hasValues(info)) {
        checkedFiles[hasValues(info) ? "add" : "delete"](fsPath);
        void vscode.commands.executeCommand("setContext", "configlens.checkedFiles", [
          ...checkedFiles,
        ]);
      }
      render(item, info, server.failure);
      item.show();
    } else {
      item.hide();
    }
  }

  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
  );
}

function render(item: vscode.StatusBarItem, info: Info | undefined, failure: string | undefined) {
  item.backgroundColor = failure
    ? new vscode.ThemeColor("statusBarItem.errorBackground")
    : undefined;
  if (info) {
    // `$(name)` in a file's name would be drawn as an icon.
    const summary = info.summary.replaceAll("$(", "\\$(");
    item.text = info.checked ? `$(eye) ${summary}` : `$(eye-closed) configlens: ${summary}`;
    const trustNote = vscode.workspace.isTrusted ? [] : [RESTRICTED_MODE];
    // A summary such as "No schema" does not say which extension it comes from.
    item.tooltip = ["configlens", ...info.details, ...trustNote].join("\n");
  } else {
    item.text = failure ? "$(error) configlens" : "$(loading~spin) configlens";
    item.tooltip = failure ?? "Starting";
  }
}
