use std::sync::Arc;

use tag_lsp_engines::{
    Anchored, Attachment, Derivation, Formalism, Link, Node, NodeKind, NodeRef, Operation, Part, Structure,
    Tree,
};

use super::*;

/// Reads `(S NP! (VP "word" VP*))`, where a space must follow every label.
fn tree(name: &str, text: &str) -> Tree {
    let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::<usize>::new());
    for token in text.split(' ') {
        let head = token.trim_end_matches(')');
        let node = match (head.strip_prefix('('), head.split_at(head.len() - 1)) {
            (Some(label), _) => Node::new(label.into(), NodeKind::Inner),
            (_, (label, "!")) => Node::new(label.into(), NodeKind::Substitution),
            (_, (label, "*")) => Node::new(label.into(), NodeKind::Foot),
            _ => Node::new("".into(), NodeKind::Terminal(vec![head.trim_matches('"').into()])),
        };
        let id = nodes.len();
        open.last().into_iter().for_each(|&parent| nodes[parent].children.push(id));
        open.extend((node.kind == NodeKind::Inner).then_some(id));
        nodes.push(node);
        open.truncate(open.len() - (token.len() - head.len()));
    }
    Tree { name: name.into(), nodes }
}

fn single(name: &str, text: &str) -> Structure {
    Structure { name: name.into(), is_set: false, trees: vec![tree(name, text)], links: Vec::new() }
}

fn plain(picture: &Picture) -> String {
    format!("\n{}", picture.text(TextStyle::default()))
}

fn set() -> Structure {
    let trees = vec![tree("object", "(S NP! S*)"), tree("verb", r#"(CP "daß" (S "liest"))"#)];
    let links = vec![Link { from: 0, to: NodeRef { tree: 1, node: 2 } }];
    Structure { name: "read".into(), is_set: true, trees, links }
}

fn derivation() -> Derivation {
    let copy = |structure| {
        let structure = Arc::new(structure);
        Arc::new(Anchored { structure, entry: None, selector: 0, anchors: vec![], equations: vec![] })
    };
    let part = |instance, tree, attachment| Part { instance, tree, root: 0, attachment };
    let at = |parent, node, operation| Some(Attachment { parent, node, operation });
    Derivation {
        formalism: Formalism::Vector,
        instances: vec![copy(set()), copy(single("it", r#"(NP "es")"#))],
        parts: vec![
            part(0, 1, None),
            part(0, 0, at(0, 2, Operation::Adjoin)),
            part(1, 0, at(1, 1, Operation::Substitute)),
        ],
        open_links: 1,
    }
}

#[test]
fn wide_and_combining_characters_keep_their_columns() {
    let picture =
        Picture::structure(&single("t", "(S (A \"日本語\") (B \"e\u{301}e\u{301}e\u{301}\") C!)"), true);
    insta::assert_snapshot!(plain(&picture));
}

#[test]
fn a_link_runs_from_the_foot_to_its_target() {
    let picture = Picture::structure(&set(), true);
    let outline = picture.text(TextStyle { colour: false, max_width: Some(10) });
    insta::assert_snapshot!(format!("{}\n{outline}", plain(&picture)));
}

#[test]
fn a_fault_at_a_filled_site_shows_in_every_picture() {
    let derivation = derivation();
    let mut pictures = [
        Picture::derived(&derivation, false),
        Picture::derivation(&derivation),
        Picture::dependencies(&derivation),
    ];
    pictures.iter_mut().for_each(|picture| picture.mark(0, NodeRef { tree: 0, node: 1 }, "case"));
    insta::assert_snapshot!(pictures.iter().map(plain).collect::<String>());
}

#[test]
fn svg_ids_lead_to_the_source_of_each_node() {
    let picture = Picture::derived(&derivation(), false);
    let svg = picture.svg(SvgStyle { theme: Theme::Dark, ids: true });
    let document = roxmltree::Document::parse(&svg).unwrap();
    let word = document.descendants().find(|node| node.is_text() && node.text() == Some("es")).unwrap();
    let id: usize = word.ancestors().find_map(|node| node.attribute("data-node")).unwrap().parse().unwrap();
    let origin = Origin { structure: "it".into(), at: NodeRef { tree: 0, node: 1 } };
    assert_eq!(picture.origins()[id], Some(origin));
}

#[test]
fn words_stay_text() {
    let picture = Picture::structure(&single("t", "(S \"<script>&\" \"]\\input$\" \"\u{1b}[2J\")"), true);
    let svg = picture.svg(SvgStyle::default());
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<&str> =
        document.descendants().filter(|node| node.is_text()).filter_map(|it| it.text()).collect();
    assert_eq!(texts, ["S", "<script>&", "]\\input$", "\\u{1b}[2J"]);
    assert!(picture.latex().contains(r"\textit{{]}\textbackslash{}input\$}"), "{}", picture.latex());
    assert!(!plain(&picture).contains('\u{1b}'));
}

#[test]
fn a_very_deep_tree_needs_no_stack() {
    let depth = 20_000;
    let text = format!("{}\"end\"{}", "(S \"a\" ".repeat(depth), ")".repeat(depth));
    let picture = Picture::structure(&single("deep", &text), true);
    assert_eq!(picture.text(TextStyle::default()).lines().count(), 2 * depth + 1);
    assert_eq!(picture.svg(SvgStyle::default()).matches("<text").count(), 2 * depth + 1);
    assert_eq!(picture.latex().matches(']').count(), 2 * depth + 1);
}
