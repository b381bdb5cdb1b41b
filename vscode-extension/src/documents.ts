// Selects the documents that are sent to the server, which then decides which of them to check.
import * as vscode from "vscode";

const LANGUAGES = ["yaml", "dockercompose", "json", "jsonc", "dotenv"];
const ENVIRONMENTS =
  "example,sample,template,dist,local,dev,development,test,testing,ci,qa,uat,stage,staging," +
  "prod,production,docker";
// These files are matched by name, because they may have another extension's language, or none.
const FILE_PATTERNS = [
  "*.{yaml,yml,env,toml}",
  ".env",
  ".env[._-]*",
  `env[._-]{${ENVIRONMENTS}}`,
  `*.env[._-]{${ENVIRONMENTS}}`,
];

export const SERVED = [
  ...LANGUAGES.flatMap((language) => [
    { scheme: "file", language },
    { scheme: "untitled", language },
  ]),
  ...FILE_PATTERNS.map((name) => ({ scheme: "file", pattern: `**/${name}` })),
];

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SERVED, document) > 0;
}

export function activeDocument(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isServed(document) ? document : undefined;
}
