//! A `.trees` file: pairs of a header and a tree.

use tag_lsp_engines::{Adjunction, Half, Node, NodeId, NodeKind, Structure, Tree};

use super::super::build::{append, shape_fault, single, terminal};
use super::super::draft::Draft;
use super::super::graph::Unsolved;
use super::super::input::{Error, Input, excerpt};
use super::super::names::symbol;
use super::super::report::Report;
use super::equations::{self, Solver};
use super::lisp::{self, Lisp};

/// XTAG's font shows these bytes as α, β and ε.
pub(super) const ALPHA: char = '\x02';
pub(super) const BETA: char = '\x03';
pub(super) const EPSILON: char = '\x06';

const MAX_NODES: usize = 1000;

pub(super) struct Elementary<'a> {
    /// With the byte for α or β, if it has one.
    pub(super) written_name: &'a str,
    pub(super) doc: String,
    pub(super) structure: Structure,
    /// Whether its equations have a solution.
    pub(super) is_consistent: bool,
}

fn spelled(text: &str) -> String {
    text.replace(ALPHA, "alpha").replace(BETA, "beta").replace(EPSILON, "ε")
}

pub(super) fn read<'a>(input: &'a Input, draft: &mut Draft) -> Result<Vec<Elementary<'a>>, Error> {
    let forms = lisp::read(input)?;
    let pair = |pair: &[Lisp<'a>]| match (pair, pair[0].list().first()) {
        ([header, root], Some(name)) if name.items.is_none() => {
            elementary(input, name.text, header, root, draft)
        }
        _ => Err(input.error_at(pair[0].text, "expected a header with a tree's name, and then the tree")),
    };
    forms.list().chunks(2).map(pair).collect()
}

fn elementary<'a>(
    input: &Input,
    written_name: &'a str,
    header: &Lisp,
    root: &Lisp,
    draft: &mut Draft,
) -> Result<Elementary<'a>, Error> {
    let mut tree = Tree { name: draft.names.fresh(&spelled(written_name)), nodes: Vec::new() };
    add_node(input, root, &mut tree.nodes, None)?;
    if let Some(fault) = shape_fault(&tree.nodes) {
        return Err(input.error_at(root.text, format!("`{}` is not an elementary tree: {fault}", tree.name)));
    }
    let mut doc = spelled(&header.property(":comments").map(Lisp::unescaped).unwrap_or_default());
    let written = header.property(":unification-equations").map_or("", |equations| equations.text);
    let clashes = add_features(input, written, &mut tree, &mut draft.report)?;
    for equation in &clashes {
        doc = format!(
            "{}\n\nNo entry selects this tree, since `{equation}` contradicted the equations before it.",
            doc.trim_end()
        );
    }
    if !clashes.is_empty() {
        draft.report.repaired("trees that contradict themselves, kept out of the lexicon", tree.name);
    }
    Ok(Elementary { written_name, doc, structure: single(tree), is_consistent: clashes.is_empty() })
}

/// A tree is `(node tree…)`, and a node `((("LABEL" . "SUBSCRIPT")) :key value …)`.
fn add_node(input: &Input, tree: &Lisp, nodes: &mut Vec<Node>, parent: Option<NodeId>) -> Result<(), Error> {
    if nodes.len() >= MAX_NODES {
        return Err(input.error_at(tree.text, format!("the tree has more than {MAX_NODES} nodes")));
    }
    let malformed = || input.error_at(tree.text, r#"expected a node, as in `(((("S" . "r"))) …)`"#);
    let (head, children) = tree.list().split_first().ok_or_else(malformed)?;
    let pair = head.list().first().and_then(|names| names.list().first()).map(Lisp::list);
    let Some([label, _, subscript]) = pair else { return Err(malformed()) };
    let flags =
        [(":headp", NodeKind::Anchor), (":substp", NodeKind::Substitution), (":footp", NodeKind::Foot)];
    let kind =
        flags.into_iter().find(|(flag, _)| head.property(flag).is_some()).map_or(NodeKind::Inner, |it| it.1);
    let is_bare_leaf = kind == NodeKind::Inner && children.is_empty();
    if is_bare_leaf && label.text != "PRO" {
        append(nodes, parent, terminal(&label.unescaped()));
        return Ok(());
    }
    let mut node = Node::new(symbol(&label.unescaped()), kind);
    node.name = (!subscript.text.is_empty()).then(|| symbol(&format!("{}_{}", node.label, subscript.text)));
    if node.name.is_some() && nodes.iter().any(|other| other.name == node.name) {
        node.name = None;
    }
    if is_bare_leaf || head.property(":constraints").is_some_and(|constraint| constraint.is("NA")) {
        node.adjunction = Adjunction::Null;
    }
    let id = append(nodes, parent, node);
    if is_bare_leaf {
        append(nodes, Some(id), terminal(""));
    }
    children.iter().try_for_each(|child| add_node(input, child, nodes, Some(id)))
}

/// Gives the equations that contradict those before them.
///
/// A node that the tree lacks, and the bottom of a substitution node, are tied to nothing, but may
/// still link two other equations.
fn add_features(
    input: &Input,
    written: &str,
    tree: &mut Tree,
    report: &mut Report,
) -> Result<Vec<String>, Error> {
    let (mut solver, mut clashes) = (Solver::default(), Vec::new());
    let find =
        |nodes: &[Node], name: &str| nodes.iter().position(|node| node.name.unwrap_or(node.label) == name);
    for equation in equations::read(written, input)? {
        match solver.solve(&equation) {
            Ok(()) => {}
            Err(Unsolved::Clash) => clashes.push(excerpt(equation.text)),
            Err(problem) => return Err(input.error_at(equation.text, problem)),
        }
        let sites: Option<Vec<_>> =
            equation.places().map(|it| Some((find(&tree.nodes, it?.0)?, it?.1))).collect();
        let is_loose = |&(node, half): &(NodeId, Half)| {
            half == Half::Bottom && tree.nodes[node].kind == NodeKind::Substitution
        };
        let example = format_args!("{} in {}", equation.text, tree.name);
        match sites {
            None => report.dropped("equations on a node that the tree lacks", example),
            Some(sites) if sites.iter().any(is_loose) => {
                report.dropped("equations on the bottom of a substitution node", example)
            }
            Some(_) => {}
        }
    }
    let mut sites: Vec<_> = solver
        .places
        .iter()
        .filter_map(|&(it, cell)| Some((find(&tree.nodes, it?.0)?, it?.1, cell)))
        .collect();
    sites.retain(|&(node, half, _)| half == Half::Top || tree.nodes[node].kind != NodeKind::Substitution);
    sites.sort_unstable();
    let roots: Vec<_> = sites.iter().map(|&(.., cell)| cell).collect();
    let solved = solver.graph.read(&roots, "").map_err(|problem| input.error_at(written, problem))?;
    for ((node, half, _), features) in sites.into_iter().zip(solved) {
        match half {
            Half::Top => tree.nodes[node].top = features,
            Half::Bottom => tree.nodes[node].bottom = features,
        }
    }
    Ok(clashes)
}
