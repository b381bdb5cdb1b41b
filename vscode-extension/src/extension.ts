// The extension's entry point: registers the commands, and starts the server when it is needed.
import * as vscode from "vscode";

import { isServed } from "./documents";
import { compareEnvironments, pickEnvironment } from "./environments";
import { showHiddenValuesStatus, toggleInlineValues } from "./inlineValues";
import { showMenu } from "./menu";
import { provideResolvedViews, showResolvedView } from "./resolvedView";
import { Server } from "./server";
import { showStatus } from "./status";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("configlens", { log: true });
  const server = (running = new Server(context, log));
  const { commands, workspace } = vscode;

  // Env files may have no language, so any plain text file activates the extension.
  // The server starts only once a document that it handles is open.
  function startIfNeeded(): void {
    if (!server.wasStarted && workspace.textDocuments.some(isServed)) {
      void server.restart();
    }
  }

  function restartIfStarted(): void {
    if (server.wasStarted) {
      void server.restart();
    }
  }

  context.subscriptions.push(
    log,
    showStatus(server),
    showHiddenValuesStatus(),
    provideResolvedViews(server),
    commands.registerCommand("configlens.restartServer", () => server.restart()),
    commands.registerCommand("configlens.showLog", () => {
      log.show();
    }),
    commands.registerCommand("configlens.showResolvedConfig", showResolvedView),
    commands.registerCommand("configlens.compareEnvironments", () => compareEnvironments(server)),
    commands.registerCommand("configlens.showMenu", () => showMenu(server)),
    commands.registerCommand("configlens.pickEnvironment", () => pickEnvironment(server)),
    commands.registerCommand("configlens.toggleInlineValues", toggleInlineValues),
    workspace.onDidOpenTextDocument(startIfNeeded),
    workspace.onDidGrantWorkspaceTrust(restartIfStarted),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("configlens.path")) {
        restartIfStarted();
      } else if (change.affectsConfiguration("configlens")) {
        void server.announceSettings();
      }
    }),
  );
  startIfNeeded();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
