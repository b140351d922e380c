//! `r-mctag`: sets that no pair of sites can take.

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{NodeKind, NodeRef, Structure, Symbol};
use tag_lsp_syntax::{Role, Span};

use super::{Piece, Survey, Warnings};
use crate::analysis::diagnostic::{Code, Diagnostic};
use crate::analysis::lower::symbol;
use crate::analysis::snapshot::Place;

/// What rules out two nodes of one tree, the nearest miss last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    Dominance,
    Foot(NodeRef),
    Constraint(NodeRef),
}

struct Miss<'a> {
    obstacle: Obstacle,
    host: &'a Structure,
    sites: [NodeRef; 2],
}

/// A set's upper and lower trees.
fn pair(set: &Structure) -> Option<[usize; 2]> {
    set.links.first().map(|link| [link.from, link.to.tree])
}

/// The labels of each tree in a broken item, which may be a host once it is mended.
fn broken_hosts(survey: &Survey, broken: &FxHashSet<Place>) -> Vec<FxHashSet<Symbol>> {
    let mut hosts: FxHashMap<(Place, Option<Span>), FxHashSet<Symbol>> = FxHashMap::default();
    for &place in broken {
        let item = survey.sources.locate(place).item;
        // Without its keyword, a tree's names have no roles.
        let unplaced = item.tokens().iter().filter(|it| item.keyword().is_none() && it.kind.is_name());
        let labels = item.occurrences().filter(|it| it.role == Role::Label).map(|it| (it.tree, it.span));
        for (tree, label) in labels.chain(unplaced.map(|token| (None, token.span))) {
            hosts.entry((place, tree)).or_default().insert(symbol(item, label));
        }
    }
    hosts.into_values().collect()
}

pub(super) fn check(survey: &Survey, broken: &FxHashSet<Place>, warnings: &mut Warnings) {
    let broken_hosts = broken_hosts(survey, broken);
    let mut hosts: FxHashMap<Symbol, Vec<(&Piece, NodeRef)>> = FxHashMap::default();
    for piece in &survey.pieces {
        piece.nonterminals().for_each(|(at, node)| hosts.entry(node.label).or_default().push((piece, at)));
    }
    let (mut placed, mut stranded) = (Vec::new(), Vec::new());
    for set in &survey.grammar.items().structures {
        let Some(trees) = pair(set) else { continue };
        let labels = trees.map(|tree| set.trees[tree].root().label);
        let has_both = |known: &FxHashSet<Symbol>| labels.iter().all(|label| known.contains(label));
        let is_doubtful = survey.doubtful.contains(&set.name) || broken_hosts.iter().any(has_both);
        match find_sites(survey, set, trees, &hosts[&labels[0]]) {
            // A broken set might take the closed sites, and this one adjoin into it.
            Err(Some(Miss { obstacle: Obstacle::Constraint(_), .. })) if has_both(&survey.doubtful) => {}
            Err(miss) if !is_doubtful => stranded.push((&**set, labels, miss)),
            _ => placed.push(&**set),
        }
    }
    // A set can also adjoin into another that has a place.
    while let Some(host) = placed.pop() {
        let enters = stranded.extract_if(.., |(set, _, _)| fits_into(survey, set, host));
        placed.extend(enters.map(|(set, _, _)| set));
    }
    for (set, labels, miss) in stranded {
        warnings.condemn(set, describe(survey, set, labels, miss));
    }
}

fn find_sites<'a>(
    survey: &Survey,
    set: &Structure,
    trees: [usize; 2],
    uppers: &[(&Piece<'a>, NodeRef)],
) -> Result<(), Option<Miss<'a>>> {
    let label = set.trees[trees[1]].root().label;
    let mut nearest: Option<Miss> = None;
    for &(piece, upper) in uppers {
        let (host, tree) = (piece.structure, &piece.structure.trees[upper.tree]);
        let foot = tree.foot().filter(|&foot| tree.dominates(upper.node, foot));
        for (lower, _) in piece.nonterminals().filter(|(_, node)| node.label == label) {
            let is_closed = |&(site, own): &(NodeRef, usize)| {
                !tree.takes_adjunction(site.node) || !survey.allows(host.node(site), set, own)
            };
            let obstacle = match foot.filter(|&foot| !tree.dominates(lower.node, foot)) {
                _ if !tree.dominates(upper.node, lower.node) => Obstacle::Dominance,
                Some(node) => Obstacle::Foot(NodeRef { node, ..upper }),
                None => match [upper, lower].into_iter().zip(trees).find(is_closed) {
                    Some((site, _)) => Obstacle::Constraint(site),
                    None => return Ok(()),
                },
            };
            // The set's own trees would make a puzzling example.
            if host.name != set.name && nearest.as_ref().is_none_or(|miss| miss.obstacle < obstacle) {
                nearest = Some(Miss { obstacle, host, sites: [upper, lower] });
            }
        }
    }
    Err(nearest)
}

/// Whether `set` can adjoin at the upper foot and the lower root of `host`.
fn fits_into(survey: &Survey, set: &Structure, host: &Structure) -> bool {
    let Some((trees, [upper, lower])) = pair(set).zip(pair(host)) else { return false };
    let foot = host.trees[upper].foot().unwrap_or_default();
    let sites = [NodeRef { tree: upper, node: foot }, NodeRef { tree: lower, node: 0 }];
    sites.into_iter().zip(trees).all(|(site, tree)| {
        let node = host.node(site);
        node.label == set.trees[tree].root().label
            && survey.is_open(host, site)
            && survey.allows(node, set, tree)
    })
}

fn describe(survey: &Survey, set: &Structure, [upper, lower]: [Symbol; 2], miss: Option<Miss>) -> Diagnostic {
    let warning = |cause: String| {
        let message = format!("no pair of sites can take the set `{}`: {cause}", set.name);
        Diagnostic::new(Code::NoSiteSegment, survey.locate(set).heading(), message)
    };
    let help =
        format!("both trees adjoin into one tree, at a node `{upper}` that dominates a node `{lower}`");
    let Some(Miss { obstacle, host, sites }) = miss else {
        return warning(format!("no other tree has both a node `{upper}` and a node `{lower}`")).help(help);
    };
    let (located, name) = (survey.locate(host), host.name);
    let diagnostic = match obstacle {
        Obstacle::Dominance => {
            warning(format!("in `{name}`, `{upper}` does not dominate `{lower}`")).help(help)
        }
        Obstacle::Foot(foot) => {
            warning(format!("in `{name}`, the site-segment from `{upper}` to `{lower}` would hold the foot"))
                .related(located.label(foot), "the foot")
                .help("when the upper site dominates the foot, the lower site must too, or be the foot")
        }
        Obstacle::Constraint(site) => {
            let node = host.node(site);
            let help = match (&node.kind, node.adjunction.list()) {
                (_, Some(_)) => "add the set to that node's list",
                (NodeKind::Substitution, _) => "a substitution node takes no adjunction",
                _ => "a site must not have `@NA`, and a foot needs `@SA`",
            };
            warning(format!("in `{name}`, the node `{}` is closed to it", node.label)).help(help)
        }
    };
    diagnostic
        .related(located.label(sites[0]), "the nearest upper site")
        .related(located.label(sites[1]), "the nearest lower site")
}
