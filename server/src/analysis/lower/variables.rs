//! Variables that a structure uses once, or gives two values.

use rustc_hash::FxHashMap;
use tag_lsp_engines::{Structure, Symbol, Value};
use tag_lsp_syntax::{Item, Kind, Span};

use super::{Lowering, symbol};
use crate::analysis::diagnostic::{Code, Problem};
use crate::analysis::features::{constant, values_clash, variables};

/// Where a variable is written, each time.
pub(in crate::analysis) fn uses(item: &Item, name: Symbol) -> impl Iterator<Item = Span> {
    let is_use = move |pair: &&[tag_lsp_syntax::Token]| {
        pair[0].kind == Kind::Question && symbol(item, pair[1].span) == name
    };
    item.tokens().windows(2).filter(is_use).map(|pair| pair[0].span.to(pair[1].span))
}

#[derive(Default)]
struct Uses<'a> {
    count: usize,
    /// The first value that it is given, and at which use.
    value: Option<(usize, &'a Value)>,
    has_clash: bool,
    /// The variables inside its values.
    holds: Vec<Symbol>,
}

impl Lowering<'_> {
    /// Returns those that are used once, and without a value.
    pub(super) fn check_variables(&mut self, structure: &Structure) -> Vec<Symbol> {
        let mut seen: FxHashMap<Symbol, Uses> = FxHashMap::default();
        let mut visit = |name: Symbol, value| {
            let known = seen.entry(name).or_default();
            if let Some(Value::Structure(inner)) = Option::and_then(value, constant) {
                variables(inner, &mut |held, _| known.holds.push(held));
            }
            let own = Option::map(value, |value| (known.count, value));
            if let (Some((first, ours)), Some((second, theirs)), false) = (known.value, own, known.has_clash)
                && let Some(clash) = values_clash(ours, theirs)
            {
                known.has_clash = true;
                let [first, second] =
                    [first, second].map(|index| uses(self.item, name).nth(index).unwrap_or_default());
                let problem =
                    Problem::new(Code::Unusable, second, format!("`?{name}` can have no value: {clash}"));
                let help = "a variable has one value throughout its structure; rename one of these";
                self.problems.push(problem.related(first, "its other value").help(help));
            }
            (known.count, known.value) = (known.count + 1, known.value.or(own));
        };
        for (_, node) in structure.nodes() {
            variables(&node.top, &mut visit);
            variables(&node.bottom, &mut visit);
        }
        if let Some(name) = self_containing(&seen) {
            let at = uses(self.item, name).next().unwrap_or_default();
            let problem = Problem::new(
                Code::Unusable,
                at,
                format!("`?{name}` can have no value: it would contain itself"),
            );
            self.problems.push(problem.help("use another variable inside its value"));
        }
        let lone = seen.iter().filter(|(_, uses)| uses.count == 1 && uses.value.is_none());
        lone.map(|(name, _)| *name).collect()
    }
}

/// A variable whose value holds it, directly or through others.
fn self_containing(seen: &FxHashMap<Symbol, Uses>) -> Option<Symbol> {
    // Whether the search is still inside each variable that it has met.
    let mut is_open: FxHashMap<Symbol, bool> = FxHashMap::default();
    let holders = seen.iter().filter(|(_, uses)| !uses.holds.is_empty());
    let mut steps: Vec<(Symbol, bool)> = holders.map(|(&name, _)| (name, true)).collect();
    steps.sort_unstable();
    while let Some((name, is_entering)) = steps.pop() {
        match (is_entering, is_open.get(&name)) {
            (true, Some(true)) => return Some(name),
            (true, Some(false)) => continue,
            (true, None) => {
                steps.push((name, false));
                steps.extend(seen[&name].holds.iter().map(|&held| (held, true)));
            }
            (false, _) => {}
        }
        is_open.insert(name, is_entering);
    }
    None
}
