//! What is wrong with a derivation that the grammar does not allow.
//!
//! Numbers of instances and parts are those of the [`Derivation`] that the fault was found in.

use crate::derivation::Derivation;
use crate::model::{Node, NodeRef, Symbol, Value};
use crate::select::Half;

/// A node of one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    pub instance: usize,
    pub at: NodeRef,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Clash(Clash),
    /// The value of this feature, written in these places, comes to contain itself.
    Cycle(Vec<Written>),
    /// The part adjoins at a node whose `@NA` or list forbids it, or at a foot that is not open.
    Adjunction {
        part: usize,
        site: Spot,
    },
    /// Nothing adjoins at this `@OA` node.
    Obligatory(Spot),
    /// A component is inserted in the d-edge whose upper end is `edge`, and its node `node` matches
    /// that pattern of `@sic` or, with `None`, matches none of `@only`.
    Sic {
        edge: Spot,
        node: Spot,
        pattern: Option<usize>,
    },
    /// `head` is sister-adjoined at `site`, with `part` topmost, and the SAC does not allow it.
    Sac {
        part: usize,
        head: usize,
        site: Spot,
    },
    /// One of the instance's links does not hold.
    Link {
        instance: usize,
        link: usize,
    },
    /// The derivation lacks these trees of a set, so that the others are left over.
    Incomplete {
        instance: usize,
        missing: Vec<usize>,
    },
    /// The lower component of the d-edge with this upper end does not lie below it.
    Dominance(Spot),
    /// The d-edge with the upper end `edge` reaches into a region, sister-adjoined at `site`.
    Island {
        edge: Spot,
        site: Spot,
        region: usize,
    },
    /// Components of one instance are merged at two substitution nodes.
    SubsertedTwice {
        instance: usize,
        sites: [Spot; 2],
    },
    /// In the region that begins with the part `region`, these instances are not subserted: not just one.
    Heads {
        region: usize,
        heads: Vec<usize>,
    },
    Locality {
        instance: usize,
        excess: Excess,
    },
    /// The root's label is not a start label.
    Start,
    /// Nothing fills this substitution node.
    Unfilled(Spot),
    /// The root of `part` has another label than its site.
    Label {
        part: usize,
        site: Spot,
    },
    /// The sentence lacks the words of this terminal or anchor.
    MissingWords(Spot),
}

/// How an instance of a set is less local than the formalism demands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Excess {
    /// One of its trees is the root of the derivation.
    Root,
    /// Its trees do not attach to the one tree, or the one other instance, that they must.
    Hosts,
    /// Its trees lie up to `edges` edges below `ancestor`, the lowest part that is above them all.
    Distance { ancestor: usize, edges: u32 },
    /// The subtree of `part` holds some but not all trees of each of these instances.
    Delay { part: usize, instances: Vec<usize> },
    /// Its site-segment holds this foot, and does not end there.
    SegmentFoot(Spot),
    /// Its site-segment crosses that of this instance.
    SegmentCrossing(usize),
}

/// Values that unification brings together, and that have nothing in common.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clash {
    /// The values that would have to go. Never empty; the first is nearest to the others.
    pub odd: Vec<Written>,
    /// The others, which agree. Never empty; the nearest that conflicts with the first odd one comes first.
    pub rest: Vec<Written>,
    pub meeting: Meeting,
}

/// A feature's value, where the grammar writes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    pub source: Source,
    pub path: Vec<Symbol>,
    /// Without the variables that name it, unless it is nothing else.
    pub value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Node(Spot, Half),
    /// One of an instance's [`Anchored::equations`](crate::Anchored::equations), which tells the entry,
    /// form or template.
    Lexicon {
        instance: usize,
        equation: usize,
    },
    /// One of [`Items::start`](crate::Items::start).
    Start(usize),
}

/// The unification at which two values first meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meeting {
    /// Within one instance, whatever attaches to it.
    Within(usize),
    /// Of the top and bottom of this node: an adjunction there would keep them apart.
    Unadjoined(Spot),
    /// Where this part attaches.
    Attachment(usize),
    Start,
}

#[doc(hidden)]
impl Derivation {
    pub fn node(&self, spot: Spot) -> &Node {
        self.instances[spot.instance].structure.node(spot.at)
    }

    /// A node of a part's tree.
    pub fn spot(&self, part: usize, node: usize) -> Spot {
        Spot { instance: self.parts[part].instance, at: NodeRef { tree: self.parts[part].tree, node } }
    }

    pub fn root_of(&self, part: usize) -> Spot {
        self.spot(part, self.parts[part].root)
    }

    /// The node at which a part attaches.
    pub fn site_of(&self, part: usize) -> Option<Spot> {
        self.parts[part].attachment.map(|at| self.spot(at.parent, at.node))
    }

    /// The node that a value is written on, or that the lexicon puts it on.
    pub fn spot_of(&self, source: Source) -> Option<Spot> {
        match source {
            Source::Node(spot, _) => Some(spot),
            Source::Lexicon { instance, equation } => {
                Some(Spot { instance, at: self.instances[instance].equations[equation].at })
            }
            Source::Start(_) => None,
        }
    }

    pub fn parts_of(&self, instance: usize) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).filter(move |&part| self.parts[part].instance == instance)
    }

    /// The part that holds a node, unless its tree is missing.
    pub fn part_at(&self, spot: Spot) -> Option<usize> {
        let above = self.parts_of(spot.instance).filter(|&part| {
            self.parts[part].tree == spot.at.tree
                && self.tree(part).dominates(self.parts[part].root, spot.at.node)
        });
        above.max_by_key(|&part| self.parts[part].root)
    }

    /// A part, its parent, and so on up to the root.
    pub fn ancestry(&self, part: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(part), |&part| self.parts[part].attachment.map(|at| at.parent))
    }
}
