//! Adjunction, after the rules of Nesson and Shieber (2009), figure 2.

use std::sync::Arc;

use super::compiler::{Class, Compiler, Place};
use super::{Body, Dot, Step};
use crate::model::{Adjunction, Formalism, NodeRef, Symbol, TreeRef};
use crate::shape::Shape;

/// Marks the nodes at which some tree of this sentence might adjoin.
pub(super) fn split_sites(shape: &mut Shape, formalism: Formalism, has_auxiliary: impl Fn(Symbol) -> bool) {
    let structure = Arc::clone(&shape.structure);
    for (at, node) in structure.nodes() {
        let set_local = formalism == Formalism::Segmented
            && node.adjunction != Adjunction::Null
            && structure.links.iter().any(|link| shape.foot(link.from) == Some(at));
        if (set_local || structure.trees[at.tree].takes_adjunction(at.node)) && has_auxiliary(node.label) {
            shape.split(at);
        }
    }
}

impl Compiler<'_> {
    /// The top half of a node whose bottom half is `bottom`.
    pub(super) fn adjunction_site(&mut self, site: Place, bottom: Option<Dot>) -> Option<Dot> {
        let shape = self.shape(site);
        let obligatory = matches!(self.node(site).adjunction, Adjunction::Obligatory(_));
        if !shape.splits(site.at) && !obligatory && !is_link_end(shape, site.at) {
            return bottom;
        }
        let bottom = self.or_empty(bottom);
        let top = self.dot(self.has_gap(bottom), self.window(site));
        if !obligatory {
            self.no_adjoin(site, top, bottom);
        }
        if self.takes_adjunction(site) {
            self.adjoin(site, top, bottom);
        }
        Some(top)
    }

    fn no_adjoin(&mut self, site: Place, top: Dot, bottom: Dot) {
        let step = self.step(Step::NoAdjoin(site.shape, site.at));
        self.rule(top, Body::Unary(bottom), step);
    }

    fn adjoin(&mut self, site: Place, top: Dot, bottom: Dot) {
        let node = self.node(site);
        let class = self.class(Class::Auxiliary(node.label, node.adjunction.list()));
        self.around(top, class, bottom, node.label, Step::Attach(site.shape, site.at));
    }

    pub(super) fn takes_adjunction(&self, site: Place) -> bool {
        let shape = self.shape(site);
        shape.splits(site.at) && shape.structure.trees[site.at.tree].takes_adjunction(site.at.node)
    }

    /// Whether a constraint's list, if there is one, allows the tree at `root`.
    pub(super) fn is_listed(&self, list: Option<&[TreeRef]>, root: Place) -> bool {
        let structure = &self.shape(root).structure;
        list.is_none_or(|list| {
            list.iter().any(|entry| self.grammar.names_tree(*entry, structure, root.at.tree))
        })
    }
}

fn is_link_end(shape: &Shape, at: NodeRef) -> bool {
    shape.structure.links.iter().any(|link| link.to == at || shape.foot(link.from) == Some(at))
}
