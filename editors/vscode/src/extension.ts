import * as vscode from "vscode";
import { TreePanel } from "./panel";
import { Server } from "./server";
import { TestExplorer } from "./testExplorer";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const started = (server = new Server(context));
  let panel: TreePanel | undefined;
  context.subscriptions.push(
    new TestExplorer(started),
    vscode.commands.registerCommand("tag-lsp.restartServer", () => started.restart()),
    vscode.commands.registerCommand("tag-lsp.showTrees", () => {
      if (panel) panel.reveal();
      else panel = new TreePanel(started, context.extensionUri, () => (panel = undefined));
    }),
  );
  await started.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
