/** Finding the `tag-lsp` program. */

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

const suffix = process.platform === "win32" ? ".exe" : "";

/** The program to run. Throws an error written for the user if there is none. */
export function findBinary(extensionPath: string): string {
  const setting = vscode.workspace.getConfiguration("tag-lsp").get("serverPath", "").trim();
  const candidates = setting
    ? named(setting)
    : [path.join(extensionPath, "dist", `tag-lsp${suffix}`), ...installed("tag-lsp")];
  const found = candidates.find(isProgram);
  if (found !== undefined) return found;
  throw new Error(
    setting
      ? `The setting tag-lsp.serverPath names "${setting}", but no program is there. Correct it or clear it.`
      : 'The tag-lsp program was not found. Run "cargo install --locked --path server" in its source folder, or set tag-lsp.serverPath.',
  );
}

function named(setting: string): string[] {
  if (path.basename(setting) === setting) return installed(setting);
  const expanded = setting.replace(/^~(?=[/\\])/, () => os.homedir());
  const workspace = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? os.homedir();
  return [expanded, expanded + suffix].map((file) => path.resolve(workspace, file));
}

/** An editor started from a desktop often lacks Cargo's folder on its PATH. */
function installed(name: string): string[] {
  const cargo = path.join(process.env.CARGO_HOME ?? path.join(os.homedir(), ".cargo"), "bin");
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), cargo];
  const file = name.endsWith(suffix) ? name : name + suffix;
  return folders.filter((folder) => path.isAbsolute(folder)).map((folder) => path.join(folder, file));
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
