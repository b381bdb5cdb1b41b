// Implements Toggle Inline Values, and says in the status bar while they are hidden.
import * as vscode from "vscode";

const SETTING = "configlens.inlayHints";

export function showsInlineValues(): boolean {
  return vscode.workspace.getConfiguration().get(SETTING, true);
}

export async function toggleInlineValues(): Promise<void> {
  const settings = vscode.workspace.getConfiguration();
  // A value in the workspace's settings would override one in the user's.
  const target =
    settings.inspect(SETTING)?.workspaceValue === undefined
      ? vscode.ConfigurationTarget.Global
      : vscode.ConfigurationTarget.Workspace;
  await settings.update(SETTING, !showsInlineValues(), target);
}

export function showHiddenValuesStatus(): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("values", vscode.StatusBarAlignment.Right, 89);
  item.name = "configlens Inline Values";
  item.text = "$(eye-closed) Values hidden";
  item.tooltip = "configlens shows values only on hover. Click to show them inline.";
  item.command = "configlens.toggleInlineValues";

  function update(): void {
    if (showsInlineValues()) {
      item.hide();
    } else {
      item.show();
    }
  }

  update();
  return vscode.Disposable.from(item, vscode.workspace.onDidChangeConfiguration(update));
}
