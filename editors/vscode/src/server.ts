/** The language server's life, its settings, and its own requests. */

import * as vscode from "vscode";
import { DidChangeConfigurationNotification, LanguageClient, State } from "vscode-languageclient/node";
import type { Location } from "vscode-languageclient/node";
import { findBinary } from "./binary";
import { picturesRequest, testsChanged, testsRequest } from "./protocol";
import type { Pictures, PicturesParams, Test, TestsParams, Theme } from "./protocol";

export const language = "dtg";

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops wait their turn, so that two servers never run at once. */
  private lifecycle: Promise<void> = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel("tag-lsp", { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when tests or pictures may have changed. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.log,
      this.changed,
      vscode.window.onDidChangeActiveColorTheme(() => this.sendSettings()),
      vscode.workspace.onDidChangeConfiguration(async (event) => {
        if (event.affectsConfiguration("tag-lsp.serverPath")) await this.restart();
        else if (event.affectsConfiguration("tag-lsp")) await this.sendSettings();
      }),
    );
  }

  restart(): Promise<void> {
    this.lifecycle = this.stop().then(() => this.start());
    return this.lifecycle;
  }

  stop(): Promise<void> {
    this.lifecycle = this.lifecycle.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => {
        this.log.warn(describe(error));
      });
    });
    return this.lifecycle;
  }

  async pictures(params: PicturesParams, token?: vscode.CancellationToken): Promise<Pictures | null> {
    return (await this.running()).sendRequest(picturesRequest, params, token);
  }

  async tests(params: TestsParams, token?: vscode.CancellationToken): Promise<Test[]> {
    return (await (await this.running()).sendRequest(testsRequest, params, token)).tests;
  }

  private async running(): Promise<LanguageClient> {
    await this.lifecycle;
    if (!this.client?.isRunning()) {
      throw new Error('The tag-lsp server is not running. Try the command "tag-lsp: Restart Server".');
    }
    return this.client;
  }

  private async start(): Promise<void> {
    try {
      const client = new LanguageClient(
        "tag-lsp",
        { command: findBinary(this.context.extensionPath), args: ["serve"] },
        {
          documentSelector: ["file", "untitled"].map((scheme) => ({ language, scheme })),
          initializationOptions: settings,
          outputChannel: this.log,
        },
      );
      client.onNotification(testsChanged, () => {
        this.changed.fire();
      });
      client.onDidChangeState(({ newState }) => {
        if (newState === State.Running) this.changed.fire();
      });
      this.client = client;
      await client.start();
    } catch (error) {
      void reportFailure(describe(error));
    }
  }

  private async sendSettings(): Promise<void> {
    if (!this.client?.isRunning()) return;
    await this.client.sendNotification(DidChangeConfigurationNotification.type, {
      settings: { "tag-lsp": settings() },
    });
  }
}

function settings(): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration("tag-lsp");
  const limits = ["timeout", "maxMemory", "maxWords", "maxFeatureSize", "maxNesting", "maxFileSize"];
  const names = [...limits, "hints", "svgHovers"];
  return { ...Object.fromEntries(names.map((name) => [name, configuration.get(name)])), theme: theme() };
}

async function reportFailure(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "tag-lsp.serverPath");
  }
}

export function theme(): Theme {
  const { Dark, HighContrast } = vscode.ColorThemeKind;
  return [Dark, HighContrast].includes(vscode.window.activeColorTheme.kind) ? "dark" : "light";
}

export function toLocation({ uri, range: { start, end } }: Location): vscode.Location {
  const range = new vscode.Range(start.line, start.character, end.line, end.character);
  return new vscode.Location(vscode.Uri.parse(uri), range);
}

export function describe(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
