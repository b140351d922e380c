// What the tests of both editors need. Run them with scripts/test.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

export const repository = (...parts) => path.join(root, ...parts);
export const target = path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
export const server = path.join(target, "debug", "tag-lsp");

export const readJson = (file) => JSON.parse(fs.readFileSync(file, "utf8"));

export function installEditor(name) {
  const options = { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] };
  return execFileSync(repository("scripts", "install-editor"), [name], options).trim();
}

/** A new home folder, with the examples in a workspace whose name needs escaping in a URI. */
export function newHome() {
  const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "tag-lsp-")));
  const workspace = path.join(home, "Bäume 1");
  fs.cpSync(repository("examples"), workspace, { recursive: true });
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(XDG_|CARGO_HOME|NODE_TEST)/.test(name),
  );
  const remove = () => fs.rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  return { home, workspace, env: { ...Object.fromEntries(inherited), HOME: home }, remove };
}
