//! Writes a grammar as `.dtg` text, so that a disagreement can be replayed with the command line.

use tag_lsp_engines::{
    Adjunction, Category, Formalism, Items, NodeId, NodeKind, Pattern, Selector, Sister, Spec, Structure,
    Symbol, Tree, TreeRef,
};

fn joined<T>(list: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    list.iter().map(show).collect::<Vec<_>>().join(separator)
}

pub(crate) fn sentence(words: &[Symbol]) -> String {
    format!("\"{}\"", joined(words, " ", Symbol::to_string))
}

pub(crate) fn grammar(formalism: Formalism, items: &Items) -> String {
    let mut lines = vec![format!("formalism {formalism}")];
    lines.extend(items.start.iter().map(|start| format!("start {}", category(start))));
    lines.extend(items.structures.iter().map(|it| structure(it)));
    for family in &items.families {
        lines.push(format!("family {} = {}", family.name, joined(&family.members, ", ", Symbol::to_string)));
    }
    for entry in &items.entries {
        let strings = joined(&entry.fillers, " ", |filler| sentence(&[filler.text]));
        lines.push(format!("word {strings} = {}", joined(&entry.selectors, ", ", selector)));
    }
    lines.join("\n")
}

fn selector(selector: &Selector) -> String {
    match &selector.specs[..] {
        [Spec::Anchor(features)] => format!("{}{features}", selector.target),
        _ => selector.target.to_string(),
    }
}

fn category(Category { label, features }: &Category) -> String {
    if features.is_empty() { label.to_string() } else { format!("{label}{features}") }
}

fn structure(structure: &Structure) -> String {
    let tree = |tree: &Tree| format!("tree {} = {}", tree.name, node(tree, 0));
    if !structure.is_set {
        return tree(&structure.trees[0]);
    }
    let links = joined(&structure.links, "", |link| {
        let (from, to) = (&structure.trees[link.from], &structure.trees[link.to.tree]);
        let target = to.nodes[link.to.node].name.map(|name| format!(".{name}")).unwrap_or_default();
        format!("\n  link {} > {}{target}", from.name, to.name)
    });
    format!("set {} {{\n  {}{links}\n}}", structure.name, joined(&structure.trees, "\n  ", tree))
}

fn constraint<T>(keyword: &str, list: &[T], show: impl Fn(&T) -> String) -> String {
    if list.is_empty() { String::new() } else { format!(" @{keyword}{{{}}}", joined(list, ", ", show)) }
}

fn node(tree: &Tree, id: NodeId) -> String {
    let written = &tree.nodes[id];
    let mut head = written.label.to_string();
    head.extend(written.name.map(|name| format!("#{name}")));
    head += match &written.kind {
        NodeKind::Terminal(words) => return sentence(words),
        NodeKind::Substitution => "!",
        NodeKind::Foot => "*",
        NodeKind::Anchor => "<>",
        NodeKind::Inner | NodeKind::DEdge(_) => "",
    };
    if !written.bottom.is_empty() {
        head += &format!("{}{}", written.top, written.bottom);
    } else if !written.top.is_empty() {
        head += &written.top.to_string();
    }
    let reference = |it: &TreeRef| it.tree.map_or(it.name.to_string(), |tree| format!("{}.{tree}", it.name));
    head += &match &written.adjunction {
        Adjunction::Unmarked => String::new(),
        Adjunction::Null => " @NA".to_owned(),
        Adjunction::Selective(None) => " @SA".to_owned(),
        Adjunction::Obligatory(None) => " @OA".to_owned(),
        Adjunction::Selective(Some(list)) => constraint("SA", list, reference),
        Adjunction::Obligatory(Some(list)) => constraint("OA", list, reference),
    };
    for (side, list) in [("left", &written.left), ("right", &written.right)] {
        head += &constraint(side, list, |sister| match sister {
            Sister::Named(name) => name.to_string(),
            Sister::Root(label) => format!("root {label}"),
        });
    }
    if let NodeKind::DEdge(sic) = &written.kind {
        let pattern = |pattern: &Pattern| match pattern {
            Pattern::Category(it) => category(it),
            Pattern::Node { tree, node } => format!("{tree}.{node}"),
        };
        head += " ..";
        head += &constraint("sic", &sic.forbidden, pattern);
        head += &constraint("only", sic.only.as_deref().unwrap_or_default(), pattern);
    }
    match &written.children[..] {
        [] => head,
        children => format!("({head} {})", joined(children, " ", |&child| node(tree, child))),
    }
}
