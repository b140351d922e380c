//! Sister-adjunction, after Rambow, Vijay-Shanker and Weir (1995).

use super::compiler::{Class, Compiler, Place};
use super::{Body, Dot, JOIN, Side, Step};
use crate::model::Sister;

impl Compiler<'_> {
    /// A node's own children with any number of sisters. Those on the right come first, so that each
    /// arrangement is built once.
    pub(super) fn sister_adjoin(&mut self, site: Place, mut children: Option<Dot>) -> Option<Dot> {
        let node = self.node(site);
        for (side, sisters) in [(Side::Right, &node.right), (Side::Left, &node.left)] {
            if !sisters.is_empty() {
                let (without, with) = (self.or_empty(children), self.dot(false, self.window(site)));
                self.rule(with, Body::Unary(without), JOIN);
                let class = self.class(Class::Sisters(sisters));
                let step = self.step(Step::Sister(site.shape, site.at, side));
                self.beside(with, with, class, side, step);
                children = Some(with);
            }
        }
        children
    }

    /// The components that can be topmost in a region whose head the SAC allows: a tree that it names,
    /// or the first component of any tree that is subserted further down.
    pub(super) fn region_tops(&self, sisters: &[Sister]) -> Vec<Place> {
        let shapes = self.shapes.iter().zip(0..);
        let tops = shapes.filter(|(shape, _)| {
            shape.pieces.len() > 1 || self.grammar.allows_sister(sisters, &shape.structure)
        });
        tops.map(|(shape, id)| Place::plain(id, shape.pieces[0])).collect()
    }
}
