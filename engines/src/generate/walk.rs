//! Picking one derivation out of a forest.

use rand::Rng;

use crate::allowance::Allowance;
use crate::budget::Budget;
use crate::derivation::Derivation;
use crate::forest::{BLANK, Edge, Refinement, Span, StateId, refine};
use crate::model::Symbol;
use crate::options::Limit;
use crate::parse::Parse;
use crate::rules::Step;
use crate::search::Search;

/// A derivation drawn evenly from those that go round no cycle of wordless trees.
pub(super) fn random(parse: &Parse, rng: &mut impl Rng) -> Option<Derivation> {
    let Search { forest, legend, .. } = &parse.search;
    let mut places = vec![usize::MAX; forest.len()];
    let mut counts = vec![0.0; forest.len()];
    let weight = |edge: &Edge, place: usize, places: &[usize], counts: &[f64]| -> f64 {
        edge.premises()
            .map(|it| if places[it as usize] < place { counts[it as usize] } else { 0.0 })
            .product()
    };
    for (place, &item) in parse.order.items.iter().enumerate() {
        counts[item as usize] = forest.edges(item).map(|edge| weight(edge, place, &places, &counts)).sum();
        places[item as usize] = place;
    }
    let root = forest.root?;
    if !f64::is_normal(counts[root as usize]) {
        return parse.derivations().next();
    }
    let (mut pending, mut edges) = (vec![root], Vec::new());
    while let Some(item) = pending.pop() {
        let mut left = rng.random::<f64>() * counts[item as usize];
        let mut chosen = None;
        for edge in forest.edges(item) {
            let share = weight(edge, places[item as usize], &places, &counts);
            if share > 0.0 && left >= 0.0 {
                (chosen, left) = (Some(edge), left - share);
            }
        }
        pending.extend(chosen?.premises());
        edges.push(chosen?);
    }
    edges.reverse();
    Some(legend.assemble(&edges, &vec![0; edges.len()], 0))
}

/// The simplest derivation that uses one of the `wanted` structures.
pub(super) fn smallest_using(
    parse: Parse,
    wanted: &[Symbol],
    allowance: &mut Allowance,
) -> Option<Derivation> {
    let (mut search, options) = (parse.search, allowance.options(1));
    let refined = refine(&search.forest, &mut Using { search: &search, wanted }, &mut Budget::new(&options));
    search.forest = refined.map_err(|limit| allowance.cut = Some(limit)).ok()?;
    Parse::new(search).derivations().next()
}

/// Splits items by whether they use a wanted structure, and lets only those that do be the root.
struct Using<'a> {
    search: &'a Search,
    wanted: &'a [Symbol],
}

impl Refinement for Using<'_> {
    fn apply(
        &mut self,
        label: u32,
        [host, guest]: [StateId; 2],
        _: Span,
        results: &mut Vec<(u32, StateId)>,
        _: &mut Budget,
    ) -> Result<(), Limit> {
        let legend = &self.search.legend;
        let is_wanted = |shape: u32| self.wanted.contains(&legend.shapes[shape as usize].structure.name);
        match *legend.step(label).0 {
            Step::Start(_) => results.extend((guest != BLANK).then_some((label, BLANK))),
            Step::Export(shape, _) | Step::ExportSet(shape) if is_wanted(shape) => results.push((label, 1)),
            _ => results.push((label, host | guest)),
        }
        Ok(())
    }
}
