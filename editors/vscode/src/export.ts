/** Saving one picture to a file. */

import * as os from "node:os";
import * as vscode from "vscode";
import type { Format, PicturesParams } from "./protocol";
import type { Server } from "./server";

const fileTypes: Record<Format, { name: string; extension: string }> = {
  svg: { name: "SVG", extension: "svg" },
  latex: { name: "LaTeX", extension: "tex" },
  text: { name: "Text", extension: "txt" },
};

export async function exportPicture(server: Server, params: PicturesParams, which: number): Promise<void> {
  const pictures = await server.pictures(params);
  const picture = pictures?.pictures[which];
  if (!pictures || !picture) throw new Error("The picture is gone: its source has changed.");

  const { name, extension } = fileTypes[params.format];
  const words = pictures.title.match(/[\p{L}\p{N}\p{M}]{1,20}/gu)?.slice(0, 5) ?? [];
  const number = pictures.index > 0 ? [pictures.index + 1] : [];
  const file = `${[...words, picture.kind, ...number].join("-")}.${extension}`;
  const source = vscode.Uri.parse(params.textDocument.uri);
  const folder = source.scheme === "file" ? vscode.Uri.joinPath(source, "..") : vscode.Uri.file(os.homedir());
  const target = await vscode.window.showSaveDialog({
    title: `Export as ${name}`,
    defaultUri: vscode.Uri.joinPath(folder, file),
    filters: { [name]: [extension] },
  });
  if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(picture.content));
}
