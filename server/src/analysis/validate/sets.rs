//! What `restricted-vtag` and `r-mctag` ask of a set's links.

use tag_lsp_engines::{Formalism, Structure};
use tag_lsp_syntax::{Item, ast};

use crate::analysis::diagnostic::{Code, Problem};
use crate::analysis::lower::Order;

pub(super) fn check(
    item: &Item,
    set: &ast::Set,
    structure: &Structure,
    formalism: Formalism,
) -> Option<Problem> {
    match formalism {
        Formalism::RestrictedVector(_) => chain_order(item, set, structure),
        Formalism::Segmented => pair_shape(item, set, structure),
        _ => None,
    }
}

/// Offers to link the two trees, in each direction that starts at a foot.
fn offer_links(
    mut problem: Problem,
    item: &Item,
    set: &ast::Set,
    structure: &Structure,
    pair: [usize; 2],
) -> Problem {
    let tokens = item.tokens();
    let [.., last, close] = tokens else { return problem };
    let is_multiline = item.written(last.span.after().to(close.span)).contains(['\n', '\r']);
    for [upper, lower] in [pair, [pair[1], pair[0]]] {
        if structure.trees[upper].foot().is_some() {
            let [upper, lower] = [upper, lower].map(|tree| item.written(set.trees[tree].name));
            let link = format!("link {upper} > {lower}");
            let text = if is_multiline { format!("  {link}\n") } else { format!(" {link} ") };
            problem = problem.fix(format!("Add `{link}`"), close.span.before(), text);
        }
    }
    problem
}

fn chain_order(item: &Item, set: &ast::Set, structure: &Structure) -> Option<Problem> {
    let (order, count) = (Order::of(structure), structure.trees.len());
    let mut pairs = (0..count).flat_map(|first| (first + 1..count).map(move |second| [first, second]));
    let pair =
        pairs.find(|&[first, second]| !order.is_above(first, second) && !order.is_above(second, first))?;
    let [first, second] = pair.map(|tree| structure.trees[tree].name);
    let message = format!(
        "the links of `{}` do not say whether `{first}` is above or below `{second}`",
        structure.name
    );
    let help = match pair.iter().any(|&tree| structure.trees[tree].foot().is_some()) {
        true => "`restricted-vtag` needs a set's trees in one chain; link these two, or use `ns-mctag`",
        false => "in a chain only the lowest tree can be initial; give one of them a foot, or use `ns-mctag`",
    };
    let problem = Problem::new(Code::ChainOrder, set.name, message)
        .related(set.trees[pair[0]].name, "one tree")
        .related(set.trees[pair[1]].name, "the other")
        .help(help);
    Some(offer_links(problem, item, set, structure, pair))
}

fn pair_shape(item: &Item, set: &ast::Set, structure: &Structure) -> Option<Problem> {
    let name = structure.name;
    let problem = |fault: String| {
        Problem::new(Code::PairShape, set.name, format!("the set `{name}` {fault}"))
            .help("in `r-mctag` a set is two auxiliary trees, with one link from the upper to the root of the lower")
    };
    let initial = structure.trees.iter().position(|tree| tree.foot().is_none());
    Some(match (structure.trees.len(), initial, &set.links[..]) {
        (1, _, _) => problem("has one tree, not two".to_owned()),
        (count @ 3.., _, _) => {
            problem(format!("has {count} trees, not two")).related(set.trees[2].name, "the third tree")
        }
        (_, Some(tree), _) => problem(format!("has an initial tree, `{}`", structure.trees[tree].name))
            .related(set.trees[tree].name, "it has no foot"),
        (_, _, []) => offer_links(problem("has no link".to_owned()), item, set, structure, [0, 1]),
        (_, _, [_, second, ..]) => problem("has more than one link".to_owned())
            .related(second.span, "the second link")
            .fix("Remove the second link", second.span, ""),
        (_, _, [link]) if structure.links[0].to.node != 0 => {
            problem("has a link below the lower root".to_owned())
                .related(link.to.span(), "this is not the root")
                .fix("Link to the root", link.to.span(), item.written(link.to.name))
        }
        _ => return None,
    })
}
