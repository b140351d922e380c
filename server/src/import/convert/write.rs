//! Model values as `.dtg` items, a line each; the formatter then lays them out.

use itertools::Itertools;
use tag_lsp_engines::{
    Adjunction, Category, Entry, EntryKind, Family, Features, Form, NodeId, NodeKind, Spec, Structure,
    Symbol, Template, Tree, Value,
};
use tag_lsp_syntax::{Document, quote_atom, quote_name, quote_string};

pub(super) fn formatted(text: &str) -> String {
    tag_lsp_syntax::format(&Document::parse(text))
}

/// A name after its sign, if there is one.
fn signed(sign: char, name: Option<Symbol>) -> String {
    name.map(|name| format!("{sign}{}", quote_name(&name))).unwrap_or_default()
}

fn features(features: &Features) -> String {
    format!(
        "[{}]",
        features.0.iter().map(|(name, it)| format!("{}={}", quote_name(name), value(it))).join(", ")
    )
}

fn value(written: &Value) -> String {
    match written {
        Value::Atoms(atoms) => atoms.iter().map(|atom| quote_atom(atom)).join("|"),
        Value::Structure(inner) => features(inner),
        Value::Variable(name, None) => signed('?', Some(*name)),
        Value::Variable(name, Some(known)) => format!("{}:{}", signed('?', Some(*name)), value(known)),
    }
}

fn halves(top: &Features, bottom: &Features) -> String {
    match (top.is_empty(), bottom.is_empty()) {
        (true, true) => String::new(),
        (false, true) => features(top),
        (_, false) => features(top) + &features(bottom),
    }
}

pub(super) fn category(category: &Category) -> String {
    format!("{}{}", quote_name(&category.label), halves(&category.features, &Features::default()))
}

fn node(tree: &Tree, id: NodeId) -> String {
    let written = &tree.nodes[id];
    let mark = match &written.kind {
        NodeKind::Terminal(words) if words.is_empty() => return "ε".to_owned(),
        NodeKind::Terminal(words) => return quote_string(&words.iter().join(" ")),
        NodeKind::Substitution => "!",
        NodeKind::Foot => "*",
        NodeKind::Anchor => "<>",
        NodeKind::Inner | NodeKind::DEdge(_) => "",
    };
    // A foot below the root takes no adjunction anyway, and a substitution node may have no constraint.
    let can_adjoin = matches!(written.kind, NodeKind::Inner | NodeKind::Anchor) || mark == "*" && id == 0;
    let closed = if can_adjoin && written.adjunction == Adjunction::Null { " @NA" } else { "" };
    let (label, name) = (quote_name(&written.label), signed('#', written.name));
    let head = format!("{label}{name}{mark}{}{closed}", halves(&written.top, &written.bottom));
    match &written.children[..] {
        [] => head,
        children => format!("({head} {})", children.iter().map(|&child| node(tree, child)).join(" ")),
    }
}

pub(super) fn structure(doc: &str, structure: &Structure) -> String {
    let line =
        |line: &str| format!("/// {}", line.replace(char::is_control, " ")).trim_end().to_owned() + "\n";
    let doc: String = doc.trim().lines().map(line).collect();
    let trees = structure
        .trees
        .iter()
        .map(|tree| format!("tree {} = {}\n", quote_name(&tree.name), node(tree, 0)))
        .join("");
    if structure.is_set {
        format!("{doc}set {} {{\n{trees}}}\n", quote_name(&structure.name))
    } else {
        doc + &trees
    }
}

pub(super) fn family(family: &Family) -> String {
    let members = family.members.iter().map(|member| quote_name(member)).join(", ");
    format!("family {} = {members}\n", quote_name(&family.name))
}

fn specs(specs: &[Spec]) -> String {
    // Directly after a node's features, the anchor's would be read as that node's bottom.
    let mut specs: Vec<&Spec> = specs.iter().collect();
    specs.sort_by_key(|spec| matches!(spec, Spec::Node { .. }));
    specs
        .iter()
        .map(|spec| match spec {
            Spec::Anchor(written) => format!(" {}", features(written)),
            Spec::Node { name, top, bottom } => {
                format!(" {}{}", signed('#', Some(*name)), halves(top, bottom))
            }
            Spec::Template(name) => format!(" {}", signed('+', Some(*name))),
        })
        .join("")
}

pub(super) fn template(template: &Template) -> String {
    format!("features {} ={}\n", quote_name(&template.name), specs(&template.specs))
}

pub(super) fn entry(entry: &Entry) -> String {
    let strings =
        entry.fillers.iter().map(|filler| quote_string(&filler.text) + &signed('#', filler.anchor)).join(" ");
    let head = match entry.kind {
        EntryKind::Word => format!("word {strings}"),
        EntryKind::Lemma => format!("lemma {strings}"),
        EntryKind::Default(label) => format!("default {}", quote_name(&label)),
    };
    let selectors =
        entry.selectors.iter().map(|it| format!("{}{}", quote_name(&it.target), specs(&it.specs))).join(", ");
    format!("{head} = {selectors}\n")
}

pub(super) fn form(form: &Form) -> String {
    let readings = form
        .readings
        .iter()
        .map(|it| quote_string(&it.lemma) + &signed(':', it.label) + &specs(&it.specs))
        .join(", ");
    format!("form {} = {readings}\n", quote_string(&form.text))
}

pub(super) fn include(path: &str) -> String {
    format!("include {}\n", quote_string(path))
}
