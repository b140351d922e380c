//! As much Markdown as the manual uses: fenced blocks, headings and inline links.

use std::path::Path;

#[derive(Default)]
pub(super) struct Page {
    pub(super) blocks: Vec<Block>,
    pub(super) links: Vec<String>,
    pub(super) anchors: Vec<String>,
}

pub(super) struct Block {
    pub(super) line: usize,
    info: String,
    pub(super) text: String,
}

impl Page {
    pub(super) fn read(path: &Path) -> Page {
        Page::parse(&std::fs::read_to_string(path).unwrap())
    }

    fn parse(text: &str) -> Page {
        let mut page = Page::default();
        let mut lines = text.lines().zip(1..);
        while let Some((line, number)) = lines.next() {
            if line.trim_start().starts_with("```") {
                let (fence, info) =
                    line.split_at(line.len() - line.trim_start().trim_start_matches('`').len());
                let indent = fence.trim_end_matches('`');
                let body = lines.by_ref().map(|(line, _)| line).take_while(|line| *line != fence);
                let text = body.flat_map(|line| [line.strip_prefix(indent).unwrap_or(line), "\n"]).collect();
                page.blocks.push(Block { line: number, info: info.to_owned(), text });
            } else if line.starts_with('#') {
                page.anchors.push(anchor(line.trim_start_matches('#').trim()));
            } else {
                let prose: String = line.split('`').step_by(2).collect();
                let targets = prose.split("](").skip(1).filter_map(|rest| rest.split_once(')'));
                page.links.extend(targets.map(|(target, _)| target.to_owned()));
            }
        }
        page
    }
}

impl Block {
    pub(super) fn language(&self) -> &str {
        self.info.split_whitespace().next().unwrap_or("")
    }

    /// The value of `name=value` after the language; empty for a bare `name`.
    pub(super) fn option(&self, name: &str) -> Option<&str> {
        let mut options = self.info.split_whitespace().map(|word| word.split_once('=').unwrap_or((word, "")));
        options.find(|(key, _)| *key == name).map(|(_, value)| value)
    }
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn finds_blocks_links_and_anchors() {
    let page = Page::parse(
        "## The `r-mctag` rule\n[`a`](b.md#c) `[x](y)`\n  ```dtg file=g.dtg\n  # [n](o)\n  ```\n",
    );
    assert_eq!(page.anchors, ["the-r-mctag-rule"]);
    assert_eq!(page.links, ["b.md#c"]);
    let [block] = &page.blocks[..] else { panic!("expected one block") };
    assert_eq!(
        (block.language(), block.option("file"), &block.text[..]),
        ("dtg", Some("g.dtg"), "# [n](o)\n")
    );
}
