// Shows in the status bar how the active file is checked, and lets the user pick an environment.
import * as vscode from "vscode";

import { activeDocument } from "./documents";
import type { Info, Server } from "./server";

const RESTRICTED_MODE =
  "Restricted Mode: files outside the workspace, the process environment and the network are not used.";

export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 90);
  item.name = "configlens";
  let latestRequest = 0;

  async function update(): Promise<void> {
    const request = ++latestRequest;
    const document = activeDocument();
    const info = document && (await server.ask("info", document.uri));
    if (request !== latestRequest) {
      return;
    }
    if (document) {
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

export async function pickEnvironment(server: Server): Promise<void> {
  const document = activeDocument();
  const info = document && (await server.ask("info", document.uri));
  if (!document || !info || info.environments.length < 2) {
    void vscode.window.showInformationMessage(
      "This file has no environments to choose from. More can be listed in configlens.toml.",
    );
    return;
  }
  const choice = await vscode.window.showQuickPick(
    info.environments.map((label) => ({
      label,
      description: label === info.environment ? "active" : "",
    })),
    { placeHolder: "The environment to show values for. Type to narrow the list." },
  );
  if (choice) {
    await server.ask("selectEnvironment", document.uri, choice.label);
  }
}

function render(item: vscode.StatusBarItem, info: Info | undefined, failure: string | undefined) {
  const hasChoice = info !== undefined && info.environments.length > 1;
  item.command = hasChoice ? "configlens.pickEnvironment" : "configlens.showLog";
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
