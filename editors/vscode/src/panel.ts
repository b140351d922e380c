/** The side panel that draws the sentence or structure under the cursor. */

import * as vscode from "vscode";
import { exportPicture } from "./export";
import type { FromWebview, ToWebview } from "./messages";
import type { Format, Pictures, PicturesParams, Theme } from "./protocol";
import { describe, language, theme, toLocation } from "./server";
import type { Server } from "./server";

/** Long enough to pass over the places that a held key moves through. */
const settleMillis = 60;
const invitation = "Put the cursor in a test sentence, a tree or a set.";

/** A place to draw, and which derivation. The offset moves with edits before it. */
interface Subject {
  document: vscode.TextDocument;
  offset: number;
  index: number;
}

export class TreePanel {
  private readonly panel: vscode.WebviewPanel;
  private shown: { subject: Subject; pictures: Pictures } | undefined;
  /** Where the cursor or the pager has gone, until that is drawn. */
  private wanted: Subject | undefined;
  /** A jump from the panel moves the cursor, and the picture clicked on should stay. */
  private jumpedTo: vscode.Location | undefined;
  private timer: NodeJS.Timeout | undefined;
  private request: vscode.CancellationTokenSource | undefined;

  constructor(
    private readonly server: Server,
    extension: vscode.Uri,
    onClose: () => void,
  ) {
    this.follow(vscode.window.activeTextEditor);
    this.panel = vscode.window.createWebviewPanel(
      "tag-lsp.trees",
      "Trees",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [extension] },
    );
    const redraw = (): void => {
      this.redraw();
    };
    const listeners = vscode.Disposable.from(
      this.panel.webview.onDidReceiveMessage((message: FromWebview) =>
        this.receive(message).catch((error: unknown) => vscode.window.showErrorMessage(describe(error))),
      ),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        this.follow(textEditor);
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        this.follow(editor);
      }),
      vscode.workspace.onDidChangeTextDocument((event) => {
        this.track(event);
      }),
      vscode.window.onDidChangeActiveColorTheme(redraw),
      // A slow sentence must not start again whenever another test gets its verdict.
      server.onDidChange(() => {
        if (!this.request) redraw();
      }),
    );
    this.panel.onDidDispose(() => {
      listeners.dispose();
      this.cancel();
      onClose();
    });
    this.panel.webview.html = page(this.panel.webview, extension);
  }

  reveal(): void {
    this.panel.reveal(undefined, true);
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (editor?.document.languageId !== language) return;
    const { document, selection } = editor;
    if (covers(this.jumpedTo, document, selection.active)) return;
    this.jumpedTo = undefined;
    const shown = this.shown;
    const sameItem = shown && covers(toLocation(shown.pictures.location), document, selection.active);
    const index = sameItem ? shown.pictures.index : 0;
    this.wanted = { document, offset: document.offsetAt(selection.active), index };
    this.redraw();
  }

  private track({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (document.languageId !== language) return;
    for (const subject of [this.shown?.subject, this.wanted]) {
      if (subject?.document !== document) continue;
      for (const { rangeOffset, rangeLength, text } of contentChanges) {
        if (rangeOffset + rangeLength < subject.offset) subject.offset += text.length - rangeLength;
      }
    }
    this.redraw();
  }

  private cancel(): void {
    clearTimeout(this.timer);
    this.request?.cancel();
    this.request = undefined;
  }

  private redraw(): void {
    this.cancel();
    this.timer = setTimeout(() => void this.draw(), settleMillis);
  }

  private async draw(): Promise<void> {
    if (!this.panel.visible) return;
    const request = (this.request = new vscode.CancellationTokenSource());
    this.post({ kind: "busy" });
    const result = await this.fetch(request.token).catch(describe);
    if (request.token.isCancellationRequested) return;
    this.request = undefined;
    if (typeof result === "string") {
      this.post({ kind: "notice", text: result });
      return;
    }
    this.shown = result;
    this.wanted = undefined;
    this.post(
      result ? { kind: "pictures", pictures: result.pictures } : { kind: "notice", text: invitation },
    );
  }

  /** Between items, the last picture stays. */
  private async fetch(token: vscode.CancellationToken): Promise<typeof this.shown> {
    for (const subject of [this.wanted, this.shown?.subject]) {
      if (!subject || subject.document.isClosed) continue;
      const pictures = await this.server.pictures(paramsOf(subject, "svg", theme()), token);
      if (pictures) return { subject: { ...subject, index: pictures.index }, pictures };
    }
    return undefined;
  }

  private post(message: ToWebview): void {
    void this.panel.webview.postMessage(message);
  }

  private async receive(message: FromWebview): Promise<void> {
    if (message.kind === "ready") {
      this.redraw();
      return;
    }
    if (!this.shown) return;
    const { subject, pictures } = this.shown;
    switch (message.kind) {
      case "page":
        this.wanted = { ...subject, index: message.index };
        this.redraw();
        break;
      case "export":
        await exportPicture(this.server, paramsOf(subject, message.format, "light"), message.picture);
        break;
      case "jump": {
        const source = pictures.pictures[message.picture]?.nodes[message.node];
        if (source) await this.jump(toLocation(source), subject.document);
        break;
      }
    }
  }

  private async jump(target: vscode.Location, from: vscode.TextDocument): Promise<void> {
    const editor = vscode.window.visibleTextEditors.find(({ document }) => document === from);
    this.jumpedTo = target;
    await vscode.window.showTextDocument(target.uri, {
      selection: target.range,
      viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
      preview: false,
    });
  }
}

function covers(
  place: vscode.Location | undefined,
  document: vscode.TextDocument,
  at: vscode.Position,
): boolean {
  return place?.uri.toString() === document.uri.toString() && place.range.contains(at);
}

function paramsOf({ document, offset, index }: Subject, format: Format, theme: Theme): PicturesParams {
  const { line, character } = document.positionAt(offset);
  return {
    textDocument: { uri: document.uri.toString() },
    position: { line, character },
    index,
    format,
    theme,
  };
}

/** The page holds none of the user's text, and may load only the extension's own script and style sheet. */
function page(webview: vscode.Webview, extension: vscode.Uri): string {
  const resource = (...path: string[]): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(extension, ...path)).toString();
  const nonce = crypto.randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${resource("media", "panel.css")}">
    <title>Trees</title>
  </head>
  <body><script nonce="${nonce}" src="${resource("dist", "webview.js")}"></script></body>
</html>`;
}
