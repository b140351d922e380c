/** Test sentences in the Test Explorer: a file, then its tests. */

import * as path from "node:path";
import * as vscode from "vscode";
import type { Test } from "./protocol";
import { describe, toLocation } from "./server";
import type { Server } from "./server";

const grammarFiles = "**/*.dtg";

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("tag-lsp", "Tree grammars");
  private readonly listeners: vscode.Disposable;
  /** What the last run said of each test, to tell when that is out of date. */
  private readonly reported = new WeakMap<vscode.TestItem, Test["state"]>();

  constructor(private readonly server: Server) {
    const watcher = vscode.workspace.createFileSystemWatcher(grammarFiles);
    this.listeners = vscode.Disposable.from(
      watcher,
      watcher.onDidCreate((uri) => this.fileItem(uri)),
      watcher.onDidDelete((uri) => {
        this.controller.items.delete(uri.toString());
      }),
      // The server has already told the user if it is not running.
      server.onDidChange(() => this.loadOpenGrammars().catch(() => undefined)),
    );
    // Only files that are opened, expanded or run are analysed: a workspace may hold many large grammars.
    this.controller.resolveHandler = async (file) => {
      if (file) await this.load(file, false);
      else await this.findFiles();
    };
    this.controller.refreshHandler = () => this.findFiles();
    const profile = this.controller.createRunProfile(
      "Check",
      vscode.TestRunProfileKind.Run,
      (request, token) => this.start(request, token),
    );
    profile.supportsContinuousRun = true;
  }

  dispose(): void {
    this.listeners.dispose();
    this.controller.dispose();
  }

  private async findFiles(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles(grammarFiles)) this.fileItem(uri);
  }

  private fileItem(uri: vscode.Uri): vscode.TestItem {
    const known = this.controller.items.get(uri.toString());
    if (known) return known;
    const file = this.controller.createTestItem(uri.toString(), plain(path.posix.basename(uri.path)), uri);
    const folder = path.dirname(vscode.workspace.asRelativePath(uri));
    file.description = folder === "." ? "" : folder;
    file.canResolveChildren = true;
    this.controller.items.add(file);
    return file;
  }

  private async loadOpenGrammars(): Promise<void> {
    const testsByFile = new Map<vscode.TestItem, Test[]>();
    const open = new Set(vscode.workspace.textDocuments.map(({ uri }) => uri.toString()));
    // An open file that the reply leaves out has lost its last test.
    for (const [id, file] of this.controller.items) if (open.has(id)) testsByFile.set(file, []);
    for (const test of await this.server.tests({})) {
      const file = this.fileItem(toLocation(test.location).uri);
      const tests = testsByFile.get(file) ?? [];
      tests.push(test);
      testsByFile.set(file, tests);
    }
    for (const [file, tests] of testsByFile) this.update(file, tests);
  }

  private async load(
    file: vscode.TestItem,
    wait: boolean,
    token?: vscode.CancellationToken,
  ): Promise<Map<vscode.TestItem, Test>> {
    return this.update(file, await this.server.tests({ textDocument: { uri: file.id }, wait }, token));
  }

  private update(file: vscode.TestItem, tests: Test[]): Map<vscode.TestItem, Test> {
    const items = new Map<vscode.TestItem, Test>();
    const outdated: vscode.TestItem[] = [];
    for (const test of tests) {
      const item =
        file.children.get(test.id) ?? this.controller.createTestItem(test.id, plain(test.label), file.uri);
      item.range = toLocation(test.location).range;
      items.set(item, test);
      const reported = this.reported.get(item);
      if (reported && test.state !== "pending" && test.state !== reported) outdated.push(item);
    }
    file.children.replace([...items.keys()]);
    if (outdated.length > 0) this.controller.invalidateTestResults(outdated);
    return items;
  }

  private async start(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    if (!request.continuous) {
      await this.run(request, token);
      return;
    }
    let last = Promise.resolve();
    let queued = false;
    const again = (): void => {
      if (queued) return;
      queued = true;
      last = last.then(() => {
        queued = false;
        return this.run(request, token);
      });
    };
    const listener = this.server.onDidChange(again);
    token.onCancellationRequested(() => void listener.dispose());
    again();
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const chosen = new Set(request.include ?? [...this.controller.items].map(([, file]) => file));
    const excluded = new Set(request.exclude);
    for (const file of new Set([...chosen].map((item) => item.parent ?? item))) {
      if (excluded.has(file)) continue;
      const wanted = (item: vscode.TestItem): boolean =>
        (chosen.has(file) || chosen.has(item)) && !excluded.has(item);
      for (const [, item] of file.children) if (wanted(item)) run.started(item);
      try {
        for (const [item, test] of await this.load(file, true, token)) {
          if (!wanted(item)) continue;
          report(run, item, test);
          this.reported.set(item, test.state);
        }
      } catch (error) {
        if (token.isCancellationRequested) break;
        run.errored(file, new vscode.TestMessage(describe(error)));
      }
    }
    run.end();
  }
}

function report(run: vscode.TestRun, item: vscode.TestItem, test: Test): void {
  const message = new vscode.TestMessage(test.message ?? test.state);
  message.location = toLocation(test.location);
  if (test.state === "passed") run.passed(item);
  else if (test.state === "failed") run.failed(item, message);
  else if (test.state === "todo") run.skipped(item);
  else run.errored(item, message);
  const line = `${test.state}: ${test.label}${test.message === null ? "" : `: ${test.message}`}`;
  run.appendOutput(`${line.replace(/\p{Cc}/gu, " ")}\r\n`);
}

/** VS Code would draw `$(name)` in a label as an icon. */
function plain(text: string): string {
  return text.replace(/\$\([\w~-]+\)/g, "\\$&");
}
