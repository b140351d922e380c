//! What valid and half-written text is taken to say.

use tag_lsp_syntax::{Document, Role, quote_name, quote_string};

fn items(text: &str) -> Vec<String> {
    let document = Document::parse(text);
    assert!(document.items().iter().all(|item| !item.is_broken()), "{document:#?}");
    document.items().iter().map(|item| item.written(item.span()).to_owned()).collect()
}

#[test]
fn keywords_are_names_wherever_no_keyword_is_expected() {
    let written = [
        "start start, tree",
        "tree tree = (accept \"x\" (word#reject \"y\") set![tree=link, root=ε])",
        "family set = todo",
        "accept \"x\" derives (derives \"x\")",
        "lemma \"a\"#word \"b\" = accept +form",
        "word \"a\" = word",
        "todo reject \"x\"",
        "set link { tree link = (S @left{root, root root} tree*) link link > link }",
        "form \"a\" = \"b\":default",
        "default default = start",
        "features features = +features",
    ];
    for separator in [" ", "\n"] {
        assert_eq!(items(&written.join(separator)), written);
    }
    let spread = written.map(|item| item.replace(' ', "\n"));
    assert_eq!(items(&spread.join("\n")), spread);
}

#[test]
fn a_string_may_run_over_lines() {
    let document = Document::parse("accept \"a\n  word\" parses 1");
    let item = &document.items()[0];
    assert_eq!(item.words(item.tokens()[1].span).map(|it| it.1).collect::<Vec<_>>(), ["a", "word"]);
    assert!(!item.is_broken());
}

#[test]
fn quoting_round_trips() {
    for text in ["S", "S'", "ε", "a b", "-x", "3", "tree", "<script>", "a\"b\\", "नाम", "//"] {
        let document =
            Document::parse(&format!("tree t = ({0} {0}! {1})", quote_name(text), quote_string(text)));
        let item = &document.items()[0];
        let root = &item.ast().unwrap().trees()[0].root;
        assert_eq!(item.name(root.children[0].head.as_ref().unwrap().label), text);
        assert_eq!(item.string(root.children[1].span), text);
    }
}

#[test]
fn names_and_words_are_composed() {
    let document = Document::parse("tree e\u{301} = (S \"e\u{301}\u{a0}x\")");
    let item = &document.items()[0];
    assert_eq!(item.name(item.defined_name().unwrap()), "é");
    assert_eq!(item.words(item.tokens()[5].span).map(|it| it.1).collect::<Vec<_>>(), ["é", "x"]);
}

#[test]
fn doc_comments_belong_to_what_follows() {
    let document = Document::parse(
        "start S //// ruled off\n/// One.\n// no\n///  Two.\nset s {\n/// Own.\ntree t = S* }",
    );
    let set = &document.items()[1];
    assert_eq!(set.doc().unwrap(), "One.\n Two.");
    assert_eq!(set.doc_before(set.ast().unwrap().trees()[0].span).unwrap(), "Own.");
}

#[test]
fn lines_break_only_where_editors_break_them() {
    let document = Document::parse("a\u{2028}b\u{85}\x0c\r\né\rx");
    assert_eq!(document.line_column(document.rope().len_bytes()), (2, 1));
    assert_eq!(document.line_end(), "\r\n");
}

#[test]
fn names_have_roles_in_broken_text_too() {
    let document = Document::parse("set s { tree a = (S#n[f=[g=?v:x]] @SA{s.b} \"w\" link a > b.m }");
    let item = &document.items()[0];
    let shown = item.occurrences().filter(|it| it.role != Role::Keyword).map(|it| {
        let qualifier = it.qualifier.map(|span| format!("<{}", item.written(span))).unwrap_or_default();
        format!("{}:{:?}{qualifier}", item.written(it.span), it.role)
    });
    assert_eq!(
        shown.collect::<Vec<_>>().join(" "),
        "s:Definition a:MemberDefinition S:Label n:NodeDefinition f:Feature g:Feature<f v:Variable<g x:Value<g \
         s:Reference b:MemberReference<s \"w\":Terminal a:MemberReference b:MemberReference m:NodeReference<b"
    );
}

#[test]
fn the_context_says_what_may_be_typed() {
    for (text, role) in [
        ("‸", Role::Keyword),
        ("tree a = S<>\nwo‸", Role::Keyword),
        ("formalism ‸", Role::Formalism),
        ("tree a = (S N‸\ntree b = S<>", Role::Label),
        ("tree a = (S[‸", Role::Feature),
        ("tree a = (S[f=‸] \"a\")", Role::Value),
        ("word \"a\" = ‸\nword \"b\" = c", Role::Reference),
        ("word \"a\" = b +‸", Role::TemplateReference),
        ("set s { link a > b.‸ }", Role::NodeReference),
    ] {
        let context = Document::parse(&text.replace('‸', "")).context_at(text.find('‸').unwrap());
        assert_eq!(context.unwrap().1.name, Some(role), "{text}");
    }
    assert_eq!(Document::parse("// tree").context_at(7), None);
}
