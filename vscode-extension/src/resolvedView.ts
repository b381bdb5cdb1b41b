// Implements Show Resolved Config, which opens the resolved values read-only beside the file.
import * as vscode from "vscode";

import { activeDocument } from "./documents";
import type { Server } from "./server";

const SCHEME = "configlens-resolved";

export function provideResolvedViews(server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  const views = () => vscode.workspace.textDocuments.filter(({ uri }) => uri.scheme === SCHEME);

  async function provideTextDocumentContent(view: vscode.Uri): Promise<string> {
    const answer = await server.ask("resolved", vscode.Uri.parse(view.query));
    // While the server restarts, the view keeps its text.
    const shown = views().find(({ uri }) => uri.toString() === view.toString());
    return answer?.text ?? shown?.getText() ?? "# Waiting for the configlens server\n";
  }

  return vscode.Disposable.from(
    changed,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changed.event,
      provideTextDocumentContent,
    }),
    server.onDidChange(() => {
      for (const { uri } of views()) {
        changed.fire(uri);
      }
    }),
  );
}

export async function showResolvedView(): Promise<void> {
  const source = activeDocument()?.uri;
  if (!source) {
    void vscode.window.showInformationMessage("Open a YAML, JSON or env file first.");
    return;
  }
  const path = `${source.path.replace(/\.ya?ml$/, "")}.resolved.yaml`;
  const view = vscode.Uri.from({ scheme: SCHEME, path, query: source.toString() });
  await vscode.window.showTextDocument(view, {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
    preview: false,
  });
}
