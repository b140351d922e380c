// The packaged extension in a real VS Code. Screenshots go to target/screenshots.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import process from "node:process";
import { after, before, describe, test } from "node:test";
import { browserPath, eventually, Workbench } from "./workbench.js";

const lacking =
  (`${process.platform}-${process.arch}` !== "linux-x64" && "they need Linux on x86-64") ||
  (!browserPath && "Chromium is not on PATH");
assert.ok(!lacking || !process.env.TAG_LSP_NO_SKIP, `the VS Code tests cannot run: ${lacking}`);

const markup = "<script>document.body.remove()</script><b>";
const grammars = {
  "markup.dtg": `formalism tag\ntree t = (S "${markup}")\naccept "${markup}"\n`,
  "verdicts.dtg": 'formalism tag\ntree t = (S "a")\naccept "a"\nreject "a"\ntodo accept "a a"\n',
};

describe("VS Code", { skip: lacking && `SKIPPED the VS Code tests: ${lacking}` }, () => {
  let code, page;
  before(async () => {
    code = new Workbench();
    for (const [name, text] of Object.entries(grammars)) fs.writeFileSync(code.file(name), text);
    await code.start();
    page = code.page;
  });
  after(() => code.stop());

  function scenario(title, steps) {
    test(title, async () => {
      await code.reset();
      try {
        await steps();
      } catch (error) {
        await code.screenshot(`failed-${title.replace(/\W+/g, "-")}`);
        throw error;
      }
    });
  }

  const decode = (source) => Buffer.from(source.split("base64,")[1], "base64").toString();

  scenario("a diagnostic comes and goes", async () => {
    await code.open("hotdogs.dtg", 'seems to adore" parses 1');
    await page.keyboard.press("Control+Delete");
    const squiggle = page.locator(".squiggly-error").first();
    await squiggle.waitFor({ state: "attached" });
    await code.hover("text=test-failed");
    await code.screenshot("diagnostic");
    await page.keyboard.press("Escape");
    await page.keyboard.press("Control+z");
    await squiggle.waitFor({ state: "detached" });
  });

  scenario("hovers draw SVG for the theme", async () => {
    await code.open("hotdogs.dtg", 'hotdogs Mary seems to adore" parses 1');
    const drawings = new Set();
    for (const theme of ["dark", "light"]) {
      await code.useTheme(theme);
      await eventually(async () => {
        const image = await code.hover("img");
        assert.ok(await image.evaluate((element) => element.naturalWidth > 0));
        const svg = decode(await image.getAttribute("src"));
        assert.match(svg, /<text[^]*hotdogs/);
        assert.ok(!drawings.has(svg));
        drawings.add(svg);
      });
      await code.screenshot(`hover-${theme}`);
    }
  });

  scenario("a setting turns hovers into text", async () => {
    await code.configure({ "tag-lsp.svgHovers": false });
    await code.open("hotdogs.dtg", "seems = ");
    await code.hover("text=/[┌┴┐]/");
    await code.configure({});
  });

  scenario("completion", async () => {
    await code.open("hotdogs.dtg", 'word "he"');
    await page.keyboard.press("Control+Shift+Enter");
    await page.keyboard.type('word "big" = adj');
    await page.keyboard.press("Control+Space");
    await page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "adjective" }).waitFor();
    await page.keyboard.press("Enter");
    await code.line('word "big" = adjective').waitFor();
    await page.keyboard.press("Control+/");
    await code.line('// word "big" = adjective').waitFor();
  });

  scenario("rename", async () => {
    await code.open("hotdogs.dtg", "noun = ");
    await page.keyboard.press("F2");
    await page.locator(".rename-input:focus").fill("nominal");
    await page.keyboard.press("Enter");
    await code.line("tree nominal = ").waitFor();
    await code.line('word "hotdogs" = nominal').waitFor();
  });

  scenario("the panel follows the cursor, pages, exports and jumps", async () => {
    const { panel } = code;
    await code.open("agreement.dtg", "Mary sleeps");
    await code.command("tag-lsp: Show Trees");
    await panel.getByRole("heading", { name: "Mary sleeps" }).waitFor();

    await code.open("agreement.dtg", "with a dog with them");
    await panel.getByText("1 of 5").waitFor();
    const first = await panel.locator(".derived svg").innerHTML();
    await panel.getByRole("button", { name: "Next derivation" }).click();
    await panel.getByText("2 of 5").waitFor();
    assert.notEqual(await panel.locator(".derived svg").innerHTML(), first);

    for (const [format, extension, content] of [
      ["SVG", "svg", /^<svg[^]*>Mary</],
      ["LaTeX", "tex", /\\begin\{forest\}[^]*Mary/],
    ]) {
      const name = `Mary-sees-the-dog-with-derived-2.${extension}`;
      await panel.locator(".derived").getByTitle(`Export as ${format}`).click();
      const box = page.locator(".quick-input-widget");
      await eventually(async () =>
        assert.equal(await box.locator("input").first().inputValue(), code.file(name)),
      );
      await box.getByRole("button", { name: "OK" }).click();
      await eventually(() => assert.match(fs.readFileSync(code.file(name), "utf8"), content));
    }

    await panel.locator(".derived").getByRole("link").filter({ hasText: /^D$/ }).first().click();
    const lines = fs.readFileSync(code.file("agreement.dtg"), "utf8").split("\n");
    await code.waitForCursor(`Ln ${lines.indexOf("tree det = D<>") + 1},`);
    await panel.getByText("2 of 5").waitFor();

    await code.open("agreement.dtg", "Mary sees they");
    await panel.getByText("case is nom").waitFor();
    await panel.locator("svg").getByText("they", { exact: true }).first().waitFor();
    await code.screenshot("near-miss");

    await code.open("agreement.dtg", "tree bridge");
    await panel.getByText("A bridge verb adjoins").waitFor();
  });

  scenario("markup in a grammar stays text in the panel", async () => {
    const { panel } = code;
    await code.open("markup.dtg", "accept");
    await code.command("tag-lsp: Show Trees");
    await panel.getByRole("heading", { name: markup }).waitFor();
    await panel.locator(".derived svg").getByText(markup).waitFor();
    assert.equal(await panel.locator("b, main script, header script").count(), 0);
    const policy = await panel.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
    assert.match(policy, /^default-src 'none'/);
    assert.doesNotMatch(policy, /unsafe/);
  });

  scenario("the panel is drawn for the theme", async () => {
    await code.command("View: Close Primary Side Bar");
    await code.open("hotdogs.dtg", "small spicy hotdogs he");
    await code.command("tag-lsp: Show Trees");
    const word = code.panel.locator(".derived svg").getByText("hotdogs", { exact: true });
    for (const theme of ["dark", "light"]) {
      await code.useTheme(theme);
      await eventually(async () => {
        const fill = await word.evaluate(
          (text) => text.ownerDocument.defaultView.getComputedStyle(text).fill,
        );
        const [red, green, blue] = fill.match(/\d+/g).map(Number);
        assert.equal(red + green + blue > 3 * 128 ? "dark" : "light", theme, fill);
      });
      await code.screenshot(`panel-${theme}`);
    }
  });

  scenario("the Test Explorer lists and runs sentences", async () => {
    await code.open("verdicts.dtg", "accept");
    await code.command("Testing: Focus on Test Explorer View");
    const row = (name) => page.locator(".test-explorer").getByRole("treeitem", { name });
    // The button shows only under the mouse, and rows move while the list fills.
    await eventually(async () => {
      await row("verdicts.dtg").hover();
      await row("verdicts.dtg").getByRole("button", { name: "Run Test" }).click({ timeout: 5000 });
    });
    await row(/^verdicts.dtg \(Failed\)/).waitFor();
    await eventually(async () => {
      if ((await row("verdicts.dtg").getAttribute("aria-expanded")) === "false")
        await row("verdicts.dtg").click();
      await row(/^accept "a" \(Passed\)/).waitFor({ timeout: 5000 });
    });
    await row(/^reject "a" \(Failed\)/).waitFor();
    await row(/accept "a a" \(Skipped\)/).waitFor();
    await code.screenshot("test-explorer");

    await code.open("verdicts.dtg", "reject");
    await page.keyboard.press("Control+Shift+k");
    await row(/^reject "a"/).waitFor({ state: "detached" });
  });

  scenario("a missing server is reported, and mending the setting starts it", async () => {
    await code.configure({ "tag-lsp.serverPath": "no/such/program" });
    const message = 'names "no/such/program", but no program is there';
    await page.locator(".notification-toast", { hasText: message }).waitFor();
    await code.configure({});
    await code.open("kashmiri.dtg", "baasaan =");
    await code.hover("text=Only a wh-phrase");
  });
});
