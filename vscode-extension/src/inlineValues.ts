// Implements Toggle Inline Values, and says in the status bar while they are hidden.
import * as vscode from "vscode";

const SETTING = "configlens.hideValues";

export function hidesValues(): boolean {
  return vscode.workspace.getConfiguration().get(SETTING, false);
}

export async function toggleInlineValues(): Promise<void> {
  const settings = vscode.workspace.getConfiguration();
  // A value in the workspace's settings would override one in the user's.
  const target =
    settings.inspect(SETTING)?.workspaceValue === undefined
      ? vscode.ConfigurationTarget.Global
      : vscode.ConfigurationTarget.Workspace;
  await settings.update(SETTING, !hidesValues(), target);
}

export function showHiddenValuesStatus(): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("values", vscode.StatusBarAlignment.Right, 89);
  item.name = "configlens Inline Values";
  item.text = "$(eye-closed) Values hidden";
  item.tooltip = "configlens shows values only on hover. Click to show them inline.";
  item.command = "configlens.toggleInlineValues";

  function update(): void {
    if (hidesValues()) {
      item.show();
    } else {
      item.hide();
    }
  }

  update();
  return vscode.Disposable.from(item, vscode.workspace.onDidChangeConfiguration(update));
}
