//! The TAG family: adjunction constraints, links, and each formalism's condition on sets.

use std::collections::BTreeSet;

use tag_lsp_engines::{Adjunction, Attachment, Formalism, NodeId, NodeKind, Operation, TreeRef};

use super::derived::Half;
use super::{Candidate, Fault, foot_of, require, subtree};

impl Candidate<'_> {
    /// Whether anything at all may adjoin at a node.
    pub(super) fn is_open(&self, part: usize, node: NodeId) -> bool {
        let site = &self.tree(part).nodes[node];
        site.adjunction != Adjunction::Null
            && match site.kind {
                NodeKind::Inner | NodeKind::Anchor => true,
                NodeKind::Foot => !self.is_unmarked_foot(part, node) || self.is_upper(part),
                _ => false,
            }
    }

    fn is_unmarked_foot(&self, part: usize, node: NodeId) -> bool {
        let nodes = &self.tree(part).nodes;
        nodes[node].kind == NodeKind::Foot
            && nodes[node].adjunction == Adjunction::Unmarked
            && nodes.len() > 1
    }

    /// Whether this is the upper tree of an `r-mctag` pair.
    fn is_upper(&self, part: usize) -> bool {
        self.oracle.formalism == Formalism::Segmented
            && self.copy(part).structure.links.iter().any(|link| link.from == self.parts[part].tree)
    }

    pub(super) fn may_adjoin(&self, part: usize, at: Attachment) -> bool {
        let allows = |entry: &TreeRef| {
            self.oracle.names(entry.name, self.copy(part).structure)
                && entry.tree.is_none_or(|name| name == self.tree(part).name)
        };
        let listed = match &self.tree(at.parent).nodes[at.node].adjunction {
            Adjunction::Selective(Some(list)) | Adjunction::Obligatory(Some(list)) => list.iter().any(allows),
            _ => true,
        };
        let only_for_upper =
            at.operation == Operation::AdjoinAbove || self.is_unmarked_foot(at.parent, at.node);
        let over_its_lower = || {
            let below = self.attached(at.parent, at.node, Operation::Adjoin);
            below.is_some_and(|lower| self.parts[lower].instance == self.parts[part].instance)
        };
        self.oracle.formalism != Formalism::DTree
            && self.is_open(at.parent, at.node)
            && listed
            && (!only_for_upper || self.is_upper(part))
            && (at.operation != Operation::AdjoinAbove || over_its_lower())
    }

    pub(super) fn tag_rules(&self) -> Result<(), Fault> {
        let formalism = self.oracle.formalism;
        let mut sets: Vec<Vec<usize>> = (0..self.instances.len()).map(|it| self.members(it)).collect();
        sets.retain(|set| set.len() > 1);
        let rooted_in_set = sets.iter().any(|set| set.contains(&0));
        require(formalism == Formalism::Vector || !rooted_in_set, "the root belongs to a set")?;
        let local = match formalism {
            Formalism::Tag | Formalism::DTree => sets.is_empty(),
            Formalism::TreeLocal => sets.iter().all(|set| self.is_tree_local(set)),
            Formalism::SetLocal => sets.iter().all(|set| self.is_set_local(set)),
            Formalism::NonSimultaneous(d) | Formalism::RestrictedVector(d) => {
                sets.iter().all(|set| self.has_near_ancestor(set, d as usize))
            }
            Formalism::Delayed(d) => (0..self.parts.len()).all(|top| self.delays(&sets, top) <= d as usize),
            Formalism::Segmented => self.segments_hold(&sets),
            Formalism::Vector => true,
            other => panic!("the enumerator has no definition of {other}"),
        };
        require(local, "a set breaks the formalism's condition")?;
        require((0..self.parts.len()).all(|part| self.links_hold(part)), "a link does not hold")
    }

    fn site(&self, part: usize) -> Attachment {
        self.parts[part].attachment.expect("the root is in no set")
    }

    fn is_tree_local(&self, set: &[usize]) -> bool {
        set.iter().all(|&part| self.site(part).parent == self.site(set[0]).parent)
    }

    fn is_set_local(&self, set: &[usize]) -> bool {
        let host = |part: usize| self.parts[self.site(part).parent].instance;
        set.iter().all(|&part| host(part) == host(set[0]) && host(part) != self.parts[part].instance)
    }

    fn has_near_ancestor(&self, set: &[usize], d: usize) -> bool {
        (0..self.parts.len())
            .any(|ancestor| set.iter().all(|&part| self.path(part).take(d).any(|at| at.parent == ancestor)))
    }

    /// How many sets have some but not all of their trees at or below `top`.
    fn delays(&self, sets: &[Vec<usize>], top: usize) -> usize {
        let inside = |&part: &usize| part == top || self.path(part).any(|at| at.parent == top);
        sets.iter().filter(|set| set.iter().any(inside) && !set.iter().all(inside)).count()
    }

    fn segments_hold(&self, sets: &[Vec<usize>]) -> bool {
        let mut segments: Vec<(usize, BTreeSet<NodeId>)> = Vec::new();
        for set in sets {
            let (upper, lower) = if self.is_upper(set[0]) { (set[0], set[1]) } else { (set[1], set[0]) };
            let (high, low) = (self.site(upper), self.site(lower));
            if high.parent == low.parent {
                let Some(segment) = self.segment(high.parent, high.node, low.node) else { return false };
                segments.push((high.parent, segment));
            } else if !self.is_set_local(set)
                || !self.is_upper(high.parent)
                || foot_of(self.tree(high.parent)) != Some(high.node)
                || low.node != 0
            {
                return false;
            }
        }
        segments.iter().all(|(host, ours)| {
            let mut others = segments.iter().filter(|(other, _)| other == host);
            others.all(|(_, theirs)| {
                ours.is_disjoint(theirs) || ours.is_subset(theirs) || theirs.is_subset(ours)
            })
        })
    }

    /// The site-segment between two nodes of `host`, if a pair may adjoin at them.
    fn segment(&self, host: usize, high: NodeId, low: NodeId) -> Option<BTreeSet<NodeId>> {
        let tree = self.tree(host);
        let mut segment: BTreeSet<NodeId> = subtree(tree, high).into_iter().collect();
        let below = subtree(tree, low);
        segment.retain(|node| !below[1..].contains(node));
        let swallows_foot = foot_of(tree).is_some_and(|foot| segment.contains(&foot) && foot != low);
        let closed = self.is_unmarked_foot(host, high) || self.is_unmarked_foot(host, low);
        (segment.contains(&low) && !swallows_foot && !closed).then_some(segment)
    }

    fn links_hold(&self, part: usize) -> bool {
        let mut links =
            self.copy(part).structure.links.iter().filter(|link| link.from == self.parts[part].tree);
        links.all(|link| {
            let foot = foot_of(self.tree(part)).expect("links start at auxiliary trees");
            let target = self.piece(self.parts[part].instance, link.to.tree, 0).expect("a complete instance");
            self.dominates(Half::Top(part, foot), Half::Bottom(target, link.to.node))
        })
    }
}
