// Runs each script of nvim/ in a real Neovim that has the plugin installed and no configuration.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { installEditor, newHome, repository, server } from "./support.js";

const nvim = path.join(installEditor("nvim"), "bin", "nvim");

/** `from` is the folder that the plugin manager is pointed at. */
function scenario(title, script, { from = ".", withServer = true } = {}) {
  test(`Neovim: ${title}`, (context) => {
    const { home, workspace, env, remove } = newHome();
    context.after(remove);
    const plugin = path.join(home, ".local/share/nvim/site/pack/tests/start/tag-lsp");
    for (const folder of from === "." ? ["plugin", "editors/nvim"] : ["."]) {
      fs.cpSync(repository(from, folder), path.join(plugin, folder), { recursive: true });
    }
    const scripts = repository("tests/editors/nvim");
    const run = spawnSync(nvim, ["--headless", "-n", "-c", "lua require('support').run(vim.env.SCRIPT)"], {
      cwd: workspace,
      env: {
        ...env,
        PATH: withServer ? path.dirname(server) : home,
        LUA_PATH: `${scripts}/?.lua;;`,
        SCRIPT: script,
      },
      encoding: "utf8",
      timeout: 300_000,
    });
    assert.equal(run.status, 0, run.stderr);
    assert.match(run.stdout, /finished/, run.stderr);
  });
}

scenario("a broken sentence gets a diagnostic, and the hover shows the SA-tree", "hotdogs");
scenario("the plugin also loads from its own folder", "hotdogs", { from: "editors/nvim" });
scenario("completion, rename, hints and settings", "editing");
scenario(":TagTrees pages through derivations", "trees");
scenario("highlighting", "highlighting");
scenario(":checkhealth and :help", "health");
scenario("a missing server is reported", "missing_server", { withServer: false });
