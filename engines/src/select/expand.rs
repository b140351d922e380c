//! The features that the lexicon gives a copy, with templates expanded.

use std::slice;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Anchored, Equation, Half};
use crate::budget::Budget;
use crate::grammar::Grammar;
use crate::model::{Features, NodeRef, Spec, Symbol};
use crate::options::Limit;

/// It serves many copies, so that its tables are made once.
pub(super) struct Expander<'a> {
    grammar: &'a Grammar,
    /// The specs still to read, each list with its scope and its template.
    pending: Vec<(slice::Iter<'a, Spec>, u32, Option<Symbol>)>,
    /// A template adds nothing the second time, and skipping it cuts cycles.
    used: FxHashSet<Symbol>,
    scopes: u32,
}

impl<'a> Expander<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        Expander { grammar, pending: Vec::new(), used: FxHashSet::default(), scopes: 0 }
    }

    /// Starts on a copy with the specs of its entry.
    pub(super) fn add_entry(
        &mut self,
        copy: &mut Anchored,
        specs: &'a [Spec],
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.scopes = 0;
        self.add(copy, specs, None, budget)
    }

    /// Goes on with the specs of the reading that fills one anchor.
    pub(super) fn add_reading(
        &mut self,
        copy: &mut Anchored,
        specs: &'a [Spec],
        anchor: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.scopes += 1;
        self.add(copy, specs, Some(anchor), budget)
    }

    fn add(
        &mut self,
        copy: &mut Anchored,
        specs: &'a [Spec],
        anchor: Option<usize>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Some(own) = copy.anchors.get(anchor.unwrap_or(0)).map(|anchor| anchor.at) else { return Ok(()) };
        self.used.clear();
        self.pending.push((specs.iter(), self.scopes, None));
        while let Some(&mut (ref mut rest, scope, template)) = self.pending.last_mut() {
            let mut put = |at: NodeRef, half: Half, features: &Arc<Features>| {
                if !features.is_empty() {
                    let features = Arc::clone(features);
                    copy.equations.push(Equation { at, half, features, scope, anchor, template });
                }
            };
            match rest.next() {
                None => _ = self.pending.pop(),
                Some(Spec::Anchor(features)) => put(own, Half::Bottom, features),
                Some(Spec::Node { name, top, bottom }) => {
                    if let Some(at) = copy.structure.find(*name) {
                        put(at, Half::Top, top);
                        put(at, Half::Bottom, bottom);
                    }
                }
                Some(&Spec::Template(name)) => {
                    if let Some(found) = self.grammar.template(name).filter(|_| self.used.insert(name)) {
                        self.scopes += 1;
                        self.pending.push((found.specs.iter(), self.scopes, Some(name)));
                    }
                }
            }
            budget.spend(0)?;
        }
        Ok(())
    }
}
