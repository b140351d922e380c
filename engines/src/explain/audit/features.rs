//! Replays a derivation's unifications, remembering where each value is written.
//!
//! Unification never fails here: it only sorts written values into classes. A class whose values have
//! nothing in common is one clash, in whatever order they met.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::derivation::{Derivation, Operation};
use crate::explain::fault::{Clash, Fault, Meeting, Source, Spot, Written};
use crate::model::{Category, Features, Formalism, Symbol, Value};
use crate::select::Half;

type CellId = usize;
type Scope = FxHashMap<Symbol, CellId>;

/// One written feature, or a whole feature structure.
#[derive(Clone)]
struct Cell<'a> {
    source: Source,
    /// The cell that it is a feature of, its name, and its value without variables if it has one.
    written: Option<(CellId, Symbol, &'a Value)>,
    same_as: CellId,
    // The rest holds for the whole class, in the cell that stands for it.
    arcs: SmallVec<[(Symbol, CellId); 4]>,
    content: Content,
}

#[derive(Clone)]
enum Content {
    Unbound,
    Atoms(SmallVec<[Symbol; 2]>),
    Structure,
    Clashed(Meeting),
}

#[derive(Clone, Default)]
struct Replay<'a> {
    cells: Vec<Cell<'a>>,
}

/// The clashes and cycles under the start category that has the fewest.
pub(super) fn audit(start: &[Category], derivation: &Derivation) -> Vec<Fault> {
    let mut replay = Replay::default();
    let root = replay.run(derivation);
    let label = derivation.node(derivation.root_of(0)).label;
    let categories = start.iter().enumerate().filter(|(_, category)| category.label == label);
    let outcomes = categories.map(|(number, category)| {
        let mut replay = replay.clone();
        let built =
            replay.build(&category.features, Source::Start(number), &mut Scope::default(), Meeting::Start);
        replay.unify(root, built, Meeting::Start);
        replay.faults(derivation)
    });
    outcomes.min_by_key(Vec::len).unwrap_or_else(|| replay.faults(derivation))
}

impl<'a> Replay<'a> {
    /// Does all but unify with a start category, and returns the root's top.
    fn run(&mut self, derivation: &'a Derivation) -> CellId {
        let halves = self.build_instances(derivation);
        let halves = |spot: Spot| halves[spot.instance][spot.at.tree][spot.at.node];
        let parts = 0..derivation.parts.len();
        let adjoins = |part: &usize| derivation.tree(*part).foot().is_some();
        let sites: Vec<Spot> =
            parts.clone().filter(adjoins).filter_map(|part| derivation.site_of(part)).collect();
        for part in parts.clone().filter(|&part| derivation.parts[part].root == 0) {
            let tree = derivation.tree(part);
            let open = |node| derivation.formalism != Formalism::DTree && tree.takes_adjunction(node);
            // What no adjunction could keep apart comes first.
            for wanted in [false, true] {
                let nodes = (0..tree.nodes.len()).rev().filter(|&node| open(node) == wanted);
                for spot in nodes.map(|node| derivation.spot(part, node)).filter(|spot| !sites.contains(spot))
                {
                    let meeting =
                        if wanted { Meeting::Unadjoined(spot) } else { Meeting::Within(spot.instance) };
                    self.unify(halves(spot)[0], halves(spot)[1], meeting);
                }
            }
        }
        for part in parts.clone().rev() {
            let (Some(site), Some(at)) = (derivation.site_of(part), derivation.parts[part].attachment) else {
                continue;
            };
            let foot = |part| derivation.tree(part).foot().map(|foot| halves(derivation.spot(part, foot))[1]);
            let ([top, bottom], [root, _]) = (halves(site), halves(derivation.root_of(part)));
            let meeting = Meeting::Attachment(part);
            // Of two trees at one node, the upper takes the lower's root as its site's bottom.
            let twin = parts.clone().find(|&other| other != part && derivation.site_of(other) == Some(site));
            match (at.operation, foot(part), twin) {
                (Operation::Left(_) | Operation::Right(_), ..) => {}
                (Operation::Adjoin, Some(foot), Some(_)) => self.unify(bottom, foot, meeting),
                (_, Some(foot), twin) => {
                    self.unify(
                        twin.map_or(bottom, |lower| halves(derivation.root_of(lower))[0]),
                        foot,
                        meeting,
                    );
                    self.unify(top, root, meeting);
                }
                (_, None, _) => self.unify(top, root, meeting),
            }
        }
        halves(derivation.root_of(0))[0]
    }

    /// The top and bottom of each node of each tree that each instance has in the derivation.
    fn build_instances(&mut self, derivation: &'a Derivation) -> Vec<Vec<Vec<[CellId; 2]>>> {
        let mut all = Vec::new();
        for (instance, copy) in derivation.instances.iter().enumerate() {
            let (mut scopes, meeting) = (vec![Scope::default()], Meeting::Within(instance));
            let mut trees = vec![Vec::new(); copy.structure.trees.len()];
            let present: Vec<usize> =
                derivation.parts_of(instance).map(|part| derivation.parts[part].tree).collect();
            for (at, node) in copy.structure.nodes().filter(|(at, _)| present.contains(&at.tree)) {
                let halves =
                    [(&node.top, Half::Top), (&node.bottom, Half::Bottom)].map(|(features, half)| {
                        self.build(
                            features,
                            Source::Node(Spot { instance, at }, half),
                            &mut scopes[0],
                            meeting,
                        )
                    });
                trees[at.tree].push(halves);
            }
            for (equation, it) in copy.equations.iter().enumerate() {
                scopes.resize_with(scopes.len().max(it.scope as usize + 1), Scope::default);
                let source = Source::Lexicon { instance, equation };
                let built = self.build(&it.features, source, &mut scopes[it.scope as usize], meeting);
                self.unify(trees[it.at.tree][it.at.node][it.half as usize], built, meeting);
            }
            all.push(trees);
        }
        all
    }

    fn add(
        &mut self,
        source: Source,
        written: Option<(CellId, Symbol, &'a Value)>,
        content: Content,
    ) -> CellId {
        self.cells.push(Cell { source, written, same_as: self.cells.len(), arcs: SmallVec::new(), content });
        self.cells.len() - 1
    }

    fn build(
        &mut self,
        features: &'a Features,
        source: Source,
        scope: &mut Scope,
        meeting: Meeting,
    ) -> CellId {
        let root = self.add(source, None, Content::Structure);
        let mut variables = Vec::new();
        self.add_arcs(root, features, &mut variables);
        for (name, cell) in variables {
            self.unify(*scope.entry(name).or_insert(cell), cell, meeting);
        }
        root
    }

    fn add_arcs(&mut self, parent: CellId, features: &'a Features, variables: &mut Vec<(Symbol, CellId)>) {
        for (feature, value) in &features.0 {
            let (cell, mut value) = (self.cells.len(), value);
            while let Value::Variable(name, inner) = value {
                variables.push((*name, cell));
                let Some(inner) = inner else { break };
                value = inner;
            }
            let content = match value {
                Value::Atoms(atoms) => Content::Atoms(SmallVec::from_slice(atoms)),
                Value::Structure(_) => Content::Structure,
                Value::Variable(..) => Content::Unbound,
            };
            self.add(self.cells[parent].source, Some((parent, *feature, value)), content);
            self.cells[parent].arcs.push((*feature, cell));
            if let Value::Structure(inner) = value {
                self.add_arcs(cell, inner, variables);
            }
        }
    }

    fn class(&self, mut cell: CellId) -> CellId {
        while self.cells[cell].same_as != cell {
            cell = self.cells[cell].same_as;
        }
        cell
    }

    fn unify(&mut self, first: CellId, second: CellId, meeting: Meeting) {
        let mut pending: SmallVec<[(CellId, CellId); 8]> = smallvec::smallvec![(first, second)];
        while let Some((first, second)) = pending.pop() {
            let (first, second) = (self.class(first), self.class(second));
            let (kept, merged) = (first.min(second), first.max(second));
            if kept == merged {
                continue;
            }
            self.cells[merged].same_as = kept;
            for (feature, value) in std::mem::take(&mut self.cells[merged].arcs) {
                match self.cells[kept].arcs.iter().find(|(own, _)| *own == feature) {
                    Some(&(_, own)) => pending.push((own, value)),
                    None => self.cells[kept].arcs.push((feature, value)),
                }
            }
            let contents =
                [kept, merged].map(|it| std::mem::replace(&mut self.cells[it].content, Content::Unbound));
            self.cells[kept].content = match contents {
                [Content::Unbound, other] | [other, Content::Unbound] => other,
                [Content::Clashed(first), _] | [_, Content::Clashed(first)] => Content::Clashed(first),
                [Content::Structure, Content::Structure] => Content::Structure,
                [Content::Atoms(ours), Content::Atoms(theirs)]
                    if ours.iter().any(|it| theirs.contains(it)) =>
                {
                    Content::Atoms(ours.into_iter().filter(|it| theirs.contains(it)).collect())
                }
                _ => Content::Clashed(meeting),
            };
        }
    }

    fn faults(&self, derivation: &Derivation) -> Vec<Fault> {
        let mut faults = Vec::new();
        let mut visits = vec![Visit::New; self.cells.len()];
        for (class, cell) in self.cells.iter().enumerate().filter(|(class, cell)| cell.same_as == *class) {
            if let Content::Clashed(meeting) = cell.content {
                let values = self.written(|cell, _, _| self.class(cell) == class);
                faults.extend(take_sides(derivation, values, meeting).map(Fault::Clash));
            }
            self.find_cycles(class, &mut visits, &mut faults);
        }
        faults
    }

    fn find_cycles(&self, start: CellId, visits: &mut [Visit], faults: &mut Vec<Fault>) {
        if visits[start] != Visit::New || self.cells[start].arcs.is_empty() {
            return;
        }
        let mut stack = vec![(start, self.cells[start].arcs.iter())];
        while let Some((class, arcs)) = stack.last_mut() {
            let class = *class;
            let Some(&(feature, value)) = arcs.next() else {
                visits[class] = Visit::Done;
                stack.pop();
                continue;
            };
            visits[class] = Visit::Open;
            let value = self.class(value);
            match visits[value] {
                Visit::New => stack.push((value, self.cells[value].arcs.iter())),
                Visit::Open => faults.push(Fault::Cycle(
                    self.written(|_, parent, name| name == feature && self.class(parent) == class),
                )),
                Visit::Done => {}
            }
        }
    }

    /// The written features that `wanted` picks by their cell, its parent and their name.
    fn written(&self, wanted: impl Fn(CellId, CellId, Symbol) -> bool) -> Vec<Written> {
        let found = self.cells.iter().enumerate().filter_map(|(id, cell)| {
            let (_, _, value) = cell.written.filter(|&(parent, name, _)| wanted(id, parent, name))?;
            let steps = std::iter::successors(cell.written, |&(parent, ..)| self.cells[parent].written);
            let mut path: Vec<Symbol> = steps.map(|(_, name, _)| name).collect();
            path.reverse();
            Some(Written { source: cell.source, path, value: value.clone() })
        });
        found.collect()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

/// What a value may turn out to be: each of its atoms or, as `None`, a structure.
fn outcomes(written: &Written) -> Vec<Option<Symbol>> {
    match &written.value {
        Value::Atoms(atoms) => atoms.iter().copied().map(Some).collect(),
        Value::Structure(_) => vec![None],
        Value::Variable(..) => Vec::new(),
    }
}

/// Sides with the outcome that most values allow. Where that is even, a tree's word stands against an entry's.
fn take_sides(derivation: &Derivation, mut values: Vec<Written>, meeting: Meeting) -> Option<Clash> {
    values.retain(|written| !outcomes(written).is_empty());
    values.sort_by_key(|written| !matches!(written.source, Source::Lexicon { .. }));
    let support =
        |outcome: &Option<Symbol>| values.iter().filter(|it| outcomes(it).contains(outcome)).count();
    let winner = values.iter().flat_map(outcomes).max_by_key(support)?;
    let (mut rest, mut odd): (Vec<Written>, Vec<Written>) =
        values.into_iter().partition(|it| outcomes(it).contains(&winner));
    let remoteness = |ours: &Written, theirs: &Written| {
        let agree = outcomes(ours).iter().any(|it| outcomes(theirs).contains(it));
        (agree, steps_between(derivation, ours.source, theirs.source))
    };
    odd.sort_by_key(|ours| rest.iter().map(|theirs| remoteness(ours, theirs)).min());
    let first = odd.first()?;
    rest.sort_by_key(|theirs| remoteness(first, theirs));
    Some(Clash { odd, rest, meeting })
}

/// The number of edges between two sources in the derivation tree, above which is the start category.
fn steps_between(derivation: &Derivation, first: Source, second: Source) -> usize {
    let [ours, theirs] = [first, second].map(|source| {
        let part = derivation.spot_of(source).and_then(|spot| derivation.part_at(spot));
        part.into_iter().flat_map(|part| derivation.ancestry(part)).collect::<Vec<usize>>()
    });
    ours.len() + theirs.len() - 2 * ours.iter().filter(|part| theirs.contains(part)).count()
}
