//! Putting users' text into Markdown so that it stays text.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// Text for a paragraph. Line breaks are kept.
pub(crate) fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    // Whether the line so far could still begin a list or a heading.
    let mut at_start = true;
    while let Some(c) = chars.next() {
        let inline = "\\`*_[]<>&|~$".contains(c);
        let block = at_start && "#+-=.)".contains(c);
        let address = c == ':' && chars.peek() == Some(&'/');
        if inline || block || address {
            out.push('\\');
        }
        out.push(c);
        at_start = matches!(c, '\n' | '\r') || (at_start && (c.is_ascii_digit() || c.is_whitespace()));
    }
    out
}

/// An inline code span.
pub(crate) fn code(text: &str) -> String {
    let text = text.replace(['\n', '\r'], " ");
    let fence = fence(&text, 1);
    let pad = if text.is_empty() || text.starts_with('`') || text.ends_with('`') { " " } else { "" };
    format!("{fence}{pad}{text}{pad}{fence}")
}

/// A code block that nothing in `text` can close.
pub(crate) fn fenced(language: &str, text: &str) -> String {
    let fence = fence(text, 3);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end_matches('\n'))
}

/// An image that carries its SVG with it.
pub(crate) fn image(description: &str, svg: &str) -> String {
    let description = escape(&description.replace(['\n', '\r'], " "));
    format!("![{description}](data:image/svg+xml;base64,{})", STANDARD.encode(svg))
}

fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text() {
        assert_eq!(escape("<script>[a](b) `c` $d$"), r"\<script\>\[a\](b) \`c\` \$d\$");
        assert_eq!(escape("# a-b.\n1. c"), "\\# a-b.\n1\\. c");
    }

    #[test]
    fn backticks_cannot_close_code() {
        assert_eq!(code("`a``"), "``` `a`` ```");
        assert_eq!(fenced("text", "```\n"), "````text\n```\n````");
    }
}
