//! A structure's own equations, solved once for a sentence.
//!
//! Parsing uses a structure's features in separate *tasks* (see [`Shape`]). A value that only one task
//! reaches need not outlive it, so a chart item keeps just the values that join finished tasks to
//! unfinished ones.

use super::heap::{ATOM, Address, Heap, STRUCTURE, Scope, resolve, tag, values};
use super::pack::Packed;
use crate::bits::Bits;
use crate::model::{Features, NodeRef, Symbol, Value};
use crate::select::{Equation, Half};
use crate::shape::Shape;

#[derive(Default)]
pub(crate) struct Graph {
    /// Packed: each node's top and bottom, then `variables`.
    pub(crate) code: Vec<u32>,
    /// The cells that two or more tasks reach, with those tasks.
    pub(crate) shared: Vec<(Address, Bits)>,
    /// The structure's variables that its entries mention.
    variables: Vec<Symbol>,
}

impl Graph {
    /// `Err` says why the equations have no solution that can be used.
    pub(crate) fn solve(shape: &Shape, heap: &mut Heap) -> Result<Graph, Packed> {
        heap.clear();
        let mut scope = Scope::default();
        let mut roots: Vec<Address> = Vec::with_capacity(2 * shape.size());
        for (at, node) in shape.structure.nodes() {
            // No solution is as good as a cyclic one.
            let top = heap.build(&node.top, &mut scope).ok_or(Packed::Cyclic)?;
            let bottom = heap.build(&node.bottom, &mut scope).ok_or(Packed::Cyclic)?;
            if !shape.splits(at) && !heap.unify(top, bottom) {
                return Err(Packed::Cyclic);
            }
            roots.extend([top, bottom]);
        }
        if let [only] = &shape.copies[..] {
            let place = |at, half| roots[slot(shape, at, half) as usize];
            heap.add_equations(&only.equations, std::mem::take(&mut scope), place)
                .then_some(())
                .ok_or(Packed::Cyclic)?;
        }
        let mut graph = Graph::default();
        for equation in shape.open_equations().filter(|equation| equation.scope == 0) {
            collect_variables(&equation.features, &mut graph.variables);
        }
        graph.variables.retain(|name| scope.contains_key(name));
        roots.extend(graph.variables.iter().map(|name| scope[name]));

        let uses = graph.uses(shape);
        let mut kept = vec![heap.unbound(); roots.len()];
        uses.iter().for_each(|&(_, root)| kept[root as usize] = roots[root as usize]);
        match heap.pack(&kept, &mut graph.code) {
            Packed::Done { .. } => graph.find_shared(&uses),
            fault => return Err(fault),
        }
        Ok(graph)
    }

    /// Each task with each root that it touches.
    fn uses(&self, shape: &Shape) -> Vec<(usize, Address)> {
        let mut uses: Vec<(usize, Address)> = Vec::new();
        for (at, _) in shape.structure.nodes().filter(|&(at, _)| shape.is_site(at)) {
            uses.extend([Half::Top, Half::Bottom].map(|half| (shape.node_task(at), slot(shape, at, half))));
        }
        for &piece in &shape.pieces {
            uses.extend(Graph::ports(shape, piece).map(|port| (shape.export_task(piece), port)));
        }
        let mut lexical: Vec<Address> =
            shape.open_equations().map(|it| slot(shape, it.at, it.half)).collect();
        lexical.extend((2 * shape.size() as Address..).take(self.variables.len()));
        lexical.sort_unstable();
        lexical.dedup();
        uses.extend(lexical.into_iter().map(|root| (shape.lexical_task(), root)));
        uses
    }

    fn find_shared(&mut self, uses: &[(usize, Address)]) {
        let code = &self.code;
        let below = |at: Address| {
            let arcs = (tag(code[at as usize]) == STRUCTURE).then(|| values(code, at));
            arcs.into_iter().flatten().map(|value| resolve(code, value))
        };
        let mut references = vec![0_u32; code.len()];
        let mut stack: Vec<Address> = uses.iter().map(|&(_, root)| resolve(code, root)).collect();
        while let Some(at) = stack.pop() {
            references[at as usize] += 1;
            if references[at as usize] == 1 {
                stack.extend(below(at));
            }
        }
        let mut numbers = vec![usize::MAX; code.len()];
        for at in (0..code.len()).filter(|&at| references[at] > 1 && tag(code[at]) != ATOM) {
            numbers[at] = self.shared.len();
            self.shared.push((at as Address, Bits::default()));
        }
        for &(task, root) in uses {
            stack.push(resolve(code, root));
            while let Some(at) = stack.pop() {
                match self.shared.get_mut(numbers[at as usize]) {
                    Some((_, tasks)) if tasks.contains(task) => continue,
                    Some((_, tasks)) => tasks.insert(task),
                    None => {}
                }
                stack.extend(below(at));
            }
        }
        self.shared.retain(|(_, tasks)| tasks.len() > 1);
    }

    /// What a piece shows to its host: its root's top and, if it has a foot, the foot's bottom.
    pub(crate) fn ports(shape: &Shape, piece: NodeRef) -> impl Iterator<Item = Address> + use<> {
        let foot = shape.foot(piece.tree).map(|foot| slot(shape, foot, Half::Bottom));
        std::iter::once(slot(shape, piece, Half::Top)).chain(foot)
    }

    /// A node's top and bottom, from the start of the graph.
    pub(crate) fn halves(shape: &Shape, at: NodeRef) -> [Address; 2] {
        [Half::Top, Half::Bottom].map(|half| slot(shape, at, half))
    }

    /// Adds a copy's equations to this graph, loaded at `base`.
    pub(crate) fn add_equations(
        &self,
        shape: &Shape,
        equations: &[Equation],
        base: Address,
        heap: &mut Heap,
    ) -> bool {
        let own = self.variables.iter().copied().zip(base + 2 * shape.size() as Address..);
        heap.add_equations(equations, own.collect(), |at, half| base + slot(shape, at, half))
    }
}

impl Heap {
    /// Unifies lexical equations with the nodes that `place` finds. `own` holds the structure's variables.
    pub(super) fn add_equations(
        &mut self,
        equations: &[Equation],
        own: Scope,
        place: impl Fn(NodeRef, Half) -> Address,
    ) -> bool {
        let mut scopes = vec![own];
        equations.iter().all(|equation| {
            let scope = equation.scope as usize;
            scopes.resize_with(scopes.len().max(scope + 1), Scope::default);
            let built = self.build(&equation.features, &mut scopes[scope]);
            built.is_some_and(|built| self.unify(built, place(equation.at, equation.half)))
        })
    }
}

fn slot(shape: &Shape, at: NodeRef, half: Half) -> Address {
    2 * shape.node_task(at) as Address + half as Address
}

fn collect_variables(features: &Features, names: &mut Vec<Symbol>) {
    for (_, value) in &features.0 {
        let mut value = Some(value);
        while let Some(Value::Variable(name, inner)) = value {
            if !names.contains(name) {
                names.push(*name);
            }
            value = inner.as_deref();
        }
        if let Some(Value::Structure(inner)) = value {
            collect_variables(inner, names);
        }
    }
}
