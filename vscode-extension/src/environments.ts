// Implements Select Environment and Compare Environments.
import * as vscode from "vscode";

import { activeDocument } from "./documents";
import { showComparison } from "./resolvedView";
import type { Info, Server } from "./server";

export async function pickEnvironment(server: Server): Promise<void> {
  const file = await fileWithEnvironments(server);
  if (!file) {
    return;
  }
  const { environments, environment } = file.info;
  const choice = await choose(environments, environment, "The environment to show values for.");
  if (choice !== undefined) {
    await server.ask("selectEnvironment", file.uri, choice);
  }
}

export async function compareEnvironments(server: Server): Promise<void> {
  const file = await fileWithEnvironments(server);
  if (!file) {
    return;
  }
  const { environments, environment } = file.info;
  const left =
    environments.length === 2
      ? environments[0]
      : await choose(environments, environment, "The first environment to compare.");
  if (left === undefined) {
    return;
  }
  const others = environments.filter((name) => name !== left);
  const right =
    others.length === 1
      ? others[0]
      : await choose(others, environment, `The environment to compare with ${left}.`);
  if (right !== undefined) {
    await showComparison(file.uri, left, right);
  }
}

/** Returns the active file if it has several environments, and otherwise says that it has not. */
async function fileWithEnvironments(
  server: Server,
): Promise<{ uri: vscode.Uri; info: Info } | undefined> {
  const uri = activeDocument()?.uri;
  const info = uri && (await server.ask("info", uri));
  if (uri && info && info.environments.length > 1) {
    return { uri, info };
  }
  void vscode.window.showInformationMessage(
    "This file has no environments to choose from. More can be listed in configlens.toml.",
  );
  return undefined;
}

async function choose(
  names: string[],
  active: string | null,
  purpose: string,
): Promise<string | undefined> {
  const choice = await vscode.window.showQuickPick(
    names.map((label) => ({ label, description: label === active ? "active" : "" })),
    { placeHolder: `${purpose} Type to narrow the list.` },
  );
  return choice?.label;
}
