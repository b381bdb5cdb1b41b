// Adjusts requests and their results in ways that are specific to VS Code.
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";

// After a resolver's name or a folder there is more to complete, so the suggestions reopen.
const RETRIGGERING_KINDS = [vscode.CompletionItemKind.Function, vscode.CompletionItemKind.Folder];

export const MIDDLEWARE: Middleware = {
  provideDocumentSymbols: (document, token, next) =>
    hasOtherOutline(document) ? undefined : next(document, token),

  provideFoldingRanges: (document, context, token, next) =>
    hasOtherOutline(document) ? undefined : next(document, context, token),

  async provideCompletionItem(document, position, context, token, next) {
    const found = await next(document, position, context, token);
    for (const item of Array.isArray(found) ? found : (found?.items ?? [])) {
      if (item.kind !== undefined && RETRIGGERING_KINDS.includes(item.kind)) {
        item.command = { title: "Suggest", command: "editor.action.triggerSuggest" };
      }
    }
    return found;
  },
};

/**
 * Returns whether another extension provides the document's outline. VS Code shows the symbols of
 * every provider, so a second one would duplicate them.
 */
function hasOtherOutline({ languageId }: vscode.TextDocument): boolean {
  const hasYaml = vscode.extensions.getExtension("redhat.vscode-yaml") !== undefined;
  return languageId.startsWith("json") || (hasYaml && languageId !== "dotenv");
}
