// Builds a .vsix for this machine's platform, with the server inside.
//
//   node editors/vscode/package.mjs [--server PROGRAM] [--out FILE]

import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const here = path.dirname(fileURLToPath(import.meta.url));
const root = path.join(here, "..", "..");
const dist = path.join(here, "dist");

/** @returns {string} the path of the program that Cargo built */
function buildServer() {
  const build = ["build", "--release", "--locked", "--message-format=json-render-diagnostics"];
  const output = execFileSync("cargo", build, {
    cwd: root,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  const messages = output.trim().split("\n");
  return messages.map((line) => JSON.parse(line)).findLast((message) => message.executable).executable;
}

const { values } = parseArgs({
  options: { server: { type: "string" }, out: { type: "string", default: path.join(root, "tag-lsp.vsix") } },
});
const server = values.server ?? buildServer();

execSync("npm install --no-save --ignore-scripts --loglevel=error", { cwd: here, stdio: "inherit" });
const { build } = await import("esbuild");
const { createVSIX } = await import("@vscode/vsce");

fs.rmSync(dist, { recursive: true, force: true });
const bundle = { absWorkingDir: here, outdir: dist, bundle: true, minify: true, target: "es2022" };
await build({ ...bundle, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] });
await build({ ...bundle, entryPoints: { webview: "src/webview/main.ts" } });
fs.copyFileSync(server, path.join(dist, process.platform === "win32" ? "tag-lsp.exe" : "tag-lsp"));
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) {
  fs.copyFileSync(path.join(root, licence), path.join(dist, licence));
}

await createVSIX({
  cwd: here,
  packagePath: path.resolve(values.out),
  target: `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
