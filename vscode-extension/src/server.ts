// Starts and stops the server process, and sends it commands.
import * as fs from "node:fs/promises";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  State,
} from "vscode-languageclient/node";

import { bundledServer } from "./bundled";
import { restartingOnCrash } from "./crashes";
import { findInstalled, respectsTrust } from "./discovery";
import { SERVED } from "./documents";
import { hidesValues } from "./inlineValues";
import { MIDDLEWARE } from "./middleware";
import { messageOf, processOptions } from "./programs";
import type { Program, Surroundings } from "./programs";
import { selfContainedServer } from "./selfContained";

/** The result of `configlens.info`: how a file is checked, or why it is not. */
export interface Info {
  readonly checked: boolean;
  readonly summary: string;
  readonly details: string[];
  readonly environment: string | null;
  readonly environments: string[];
}

/** Says whether the file is a checked config, and so has a resolved view. */
export function hasValues(info: Info | undefined): boolean {
  return info !== undefined && info.environment !== null;
}

interface CommandResults {
  info: Info;
  resolved: { readonly text: string };
  selectEnvironment: Info;
}

/** The language server's process, and the client that is connected to it. */
export class Server {
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when the server starts or stops, or when a command's result may have changed. */
  readonly onDidChange = this.changed.event;
  /** Says why the server is not running, if it will stay down until it is restarted. */
  failure: string | undefined;
  private client: LanguageClient | undefined;
  private queue: Promise<void> | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  get wasStarted(): boolean {
    return this.queue !== undefined;
  }

  /** Starts or restarts the server. Calls are queued, so there is never more than one process. */
  restart(): Promise<void> {
    this.queue = Promise.resolve(this.queue).then(async () => {
      await this.stop();
      await this.start().catch((error: unknown) => void this.reportFailure(messageOf(error)));
    });
    return this.queue;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = this.failure = undefined;
    this.changed.fire();
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(`The server did not stop cleanly: ${messageOf(error)}`);
    });
  }

  /** Tells the server that the settings have changed. The server then asks for their values. */
  async announceSettings(): Promise<void> {
    if (this.client?.isRunning()) {
      await this.client.sendNotification(DidChangeConfigurationNotification.type, {
        settings: null,
      });
    }
  }

  /** Runs a server command on a document. Returns undefined if it fails or has no result. */
  async ask<Name extends keyof CommandResults>(
    name: Name,
    uri: vscode.Uri,
    ...extraArguments: string[]
  ): Promise<CommandResults[Name] | undefined> {
    if (!this.client?.isRunning()) {
      return undefined;
    }
    const params = {
      command: `configlens.${name}`,
      arguments: [this.client.code2ProtocolConverter.asUri(uri), ...extraArguments],
    };
    try {
      const answer: unknown = await this.client.sendRequest(ExecuteCommandRequest.type, params);
      return (answer ?? undefined) as CommandResults[Name] | undefined;
    } catch (error) {
      this.log.warn(`${params.command} failed: ${messageOf(error)}`);
      return undefined;
    }
  }

  private async start(): Promise<void> {
    const surroundings = this.surroundings();
    await fs.mkdir(surroundings.storage, { recursive: true });
    const { command, args } = await this.findProgram(surroundings);
    const client: LanguageClient = new LanguageClient(
      "configlens",
      "configlens",
      { command, args: [...args, "serve"], options: processOptions(surroundings) },
      {
        documentSelector: SERVED,
        // This is a function so that a server that restarts after a crash gets current values.
        initializationOptions: () => ({
          trusted: vscode.workspace.isTrusted,
          hideValues: hidesValues(),
        }),
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        middleware: MIDDLEWARE,
        errorHandler: restartingOnCrash(() => client.createDefaultErrorHandler()),
      },
    );
    client.onNotification("$/configlens/changed", () => {
      this.changed.fire();
    });
    client.onDidChangeState(({ newState }) => {
      if (client === this.client) {
        this.failure = newState === State.Stopped ? "The server has stopped." : undefined;
        this.changed.fire();
      }
    });
    this.client = client;
    await client.start();
    this.changed.fire();
  }

  private async findProgram(surroundings: Surroundings): Promise<Program> {
    const setting = vscode.workspace.getConfiguration("configlens").get("path", "").trim();
    const notice = {
      location: vscode.ProgressLocation.Notification,
      title: "configlens: installing the language server. This happens once.",
    };
    const installed = await findInstalled(setting, surroundings);
    if (installed && (await respectsTrust(installed, surroundings))) {
      return installed;
    }
    const programs = this.context.asAbsolutePath("self-contained");
    const selfContained = await selfContainedServer(programs, surroundings);
    if (selfContained) {
      return selfContained;
    }
    return bundledServer(this.context.asAbsolutePath("bundled"), surroundings, (install) =>
      vscode.window.withProgress(notice, install),
    );
  }

  private surroundings(): Surroundings {
    const folders = vscode.workspace.workspaceFolders ?? [];
    return {
      folders: folders.filter(({ uri }) => uri.scheme === "file").map(({ uri }) => uri.fsPath),
      trusted: vscode.workspace.isTrusted,
      env: process.env,
      storage: this.context.globalStorageUri.fsPath,
      log: (message) => {
        this.log.info(message);
      },
    };
  }

  private async reportFailure(message: string): Promise<void> {
    this.log.error(message);
    this.failure = message;
    this.changed.fire();
    const choice = await vscode.window.showErrorMessage(message, "Retry", "Settings", "Show Log");
    if (choice === "Retry") {
      await this.restart();
    } else if (choice === "Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "configlens.path");
    } else if (choice) {
      this.log.show();
    }
  }
}
