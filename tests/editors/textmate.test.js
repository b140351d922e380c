// The TextMate grammar, under the tokenizer that VS Code uses.

import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { readJson, repository } from "./support.js";

test("VS Code: highlighting", async () => {
  const wasm = createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm");
  await oniguruma.loadWASM(fs.readFileSync(wasm));
  const grammar = await new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => readJson(repository("editors/vscode/syntaxes/dtg.tmLanguage.json")),
  }).loadGrammar("source.dtg");

  let state = textmate.INITIAL;
  for (const [line, ...pieces] of readJson(repository("tests/editors/highlighting.json")).cases) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const [piece, scope] of pieces) {
      const start = line.indexOf(piece);
      const token = tokens.find(
        (token) => token.startIndex <= start && start + piece.length <= token.endIndex,
      );
      assert.ok(token?.scopes.at(-1).startsWith(scope), `${piece} in ${line} is ${token?.scopes}`);
    }
  }
});
