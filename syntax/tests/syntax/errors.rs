//! What syntax errors say, where they point, and what is read around them.

use tag_lsp_syntax::{Document, MAX_NESTING, SyntaxError};

/// The only error of a text, with its offset.
fn error(text: &str) -> (usize, SyntaxError) {
    let document = Document::parse(text);
    let errors =
        document.iter().flat_map(|(offset, item)| item.errors().iter().map(move |it| (offset, it.clone())));
    let errors: Vec<_> = errors.collect();
    assert_eq!(errors.len(), 1, "{text}: {errors:#?}");
    errors[0].clone()
}

#[test]
fn errors_point_at_the_fault_and_name_it() {
    for (text, expected) in [
        ("tree a = ‸(S (VP \"x\")\ntree b = S<>", "`(` is never closed"),
        ("tree a = (S NP!‸[f=a (VP \"x\"))", "`[` is never closed"),
        ("set s ‸{\n  tree a = S*\ntree b = S<>", "`{` is never closed"),
        ("set s { tree a = ‸(S \"x\" tree b = S* }", "`(` is never closed"),
        ("accept ‸\"a b\naccept \"c\"", "string is never closed"),
        ("start S\n‸/* open", "comment is never closed"),
        ("accept ‸“a b”", "curly quotes"),
        ("accept \"a b‸”\naccept \"c\"", "curly quote"),
        ("accept \"a‸\\n\"", "escapes"),
        ("tree a = (S‸)", "needs a child"),
        ("tree a = (S[f=‸] \"x\")", "expected a value"),
        ("tree a = (S[f=a, ‸f=b] \"x\")", "`f` is given twice"),
        ("tree a = (S @NA ‸@OA \"x\")", "cannot be combined"),
        ("tree a = (S .. @sic{A} ‸@sic{B} S!)", "given twice"),
        ("tree a = (S @SA{‸} \"x\")", "expected a name"),
        ("tree a = (S NP[f=a]‸! \"x\")", "this order"),
        ("tree a = S! ‸NP!", "one root"),
        ("tree a ‸=", "expected a node after `=`"),
        ("accept \"a\" parses 1 ‸parses 1", "given twice"),
        ("accept \"a\" parses ‸x", "a number"),
        ("reject \"a\" ‸parses 1", "only an `accept`"),
        ("word ‸Mary = name", "double quotes"),
        ("‸link a > b", "inside a set"),
        ("start S‸\u{200b}", "U+200B"),
    ] {
        let (offset, error) = error(&text.replace('‸', ""));
        let said = format!("{}; {}", error.message, error.hint.unwrap_or_default());
        assert!(said.contains(expected), "{text}: {said}");
        assert_eq!(Some(offset + error.span.start()), text.find('‸'), "{text}: {said}");
    }
}

#[test]
fn fixes_mend_their_errors() {
    for (text, mended) in [
        ("tree a = (S \"x\" // c", "tree a = (S \"x\") // c"),
        ("tree a = (S \"x\"))", "tree a = (S \"x\")"),
        ("tree a (S \"x\")", "tree a = (S \"x\")"),
        ("tre a = S<>", "tree a = S<>"),
        ("tree a = (S @na \"x\")", "tree a = (S @NA \"x\")"),
        ("word „daß“ = c", "word \"daß\" = c"),
        ("word 'a' = c", "word \"a\" = c"),
        ("start S’", "start S'"),
        ("start S[a=b c=d]", "start S[a=b, c=d]"),
        ("accept \"a\" parse 1", "accept \"a\" parses 1"),
    ] {
        let (offset, error) = error(text);
        let (_, span, replacement) = error.fix.unwrap_or_else(|| panic!("{text}: {}", error.message));
        let mut fixed = text.to_owned();
        fixed.replace_range(span.at(offset), &replacement);
        assert_eq!(fixed, mended);
    }
}

#[test]
fn the_items_around_a_broken_one_are_read() {
    let others = ["tree b = S<>", "word \"a\" = b", "todo accept \"a\"", "start S", "set t { tree c = S* }"];
    for broken in [
        "tree a = (S (VP",
        "tree a = (S[f=",
        "set s {\n  tree a = (S",
        "word \"x\" = a,",
        "tree a =",
        "}",
        "reject \"a",
    ] {
        // Here `start` and `todo` could be the missing name.
        let wants_name = |other: &str| {
            broken.ends_with([',', '=']) && other.starts_with(['s', 't']) && !other.contains('=')
        };
        for other in others.into_iter().filter(|other| !wants_name(other)) {
            let document = Document::parse(&format!("{other}\n{broken}\n{other}"));
            let read: Vec<_> =
                document.items().iter().map(|it| (it.written(it.span()), it.is_broken())).collect();
            assert_eq!(read, [(other, false), (broken, true), (other, false)]);
        }
    }
}

#[test]
fn nesting_is_capped() {
    let nested = |depth: usize| format!("tree a = {}\"x\"{}", "(S ".repeat(depth), ")".repeat(depth));
    assert!(!Document::parse(&nested(MAX_NESTING)).items()[0].is_broken());
    let chained = format!("start S[f={}a]", "?x:".repeat(50_000));
    for text in [nested(MAX_NESTING + 1), "[".repeat(50_000), chained] {
        assert!(error(&text).1.message.contains("nested more than"));
    }
}
