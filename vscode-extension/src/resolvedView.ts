// Shows resolved values read-only: beside the file, or for two environments in the diff editor.
import { posix } from "node:path";
import * as vscode from "vscode";

import { activeDocument } from "./documents";
import type { Server } from "./server";

const SCHEME = "configlens-resolved";

export function provideResolvedViews(server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  const views = () => vscode.workspace.textDocuments.filter(({ uri }) => uri.scheme === SCHEME);

  async function provideTextDocumentContent(view: vscode.Uri): Promise<string> {
    const environments = view.fragment ? (JSON.parse(view.fragment) as string[]) : [];
    const answer = await server.ask("resolved", vscode.Uri.parse(view.query), ...environments);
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

/** A button in a title bar passes its own file, which need not be the active one. */
export async function showResolvedView(file?: unknown): Promise<void> {
  const source = file instanceof vscode.Uri ? file : activeDocument()?.uri;
  if (!source) {
    void vscode.window.showInformationMessage("Open a YAML, JSON, TOML or env file first.");
    return;
  }
  await vscode.window.showTextDocument(viewOf(source), {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
    preview: false,
  });
}

export async function showComparison(source: vscode.Uri, left: string, right: string) {
  const side = (...environments: string[]) =>
    viewOf(source).with({ fragment: JSON.stringify(environments) });
  const title = `${posix.basename(source.path)}: ${left} ↔ ${right}`;
  await vscode.commands.executeCommand("vscode.diff", side(left, right), side(right, left), title, {
    preview: false,
  });
}

function viewOf(source: vscode.Uri): vscode.Uri {
  const path = `${source.path.replace(/\.ya?ml$/, "")}.resolved.yaml`;
  return vscode.Uri.from({ scheme: SCHEME, path, query: source.toString() });
}
