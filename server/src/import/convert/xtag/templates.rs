//! Feature templates: `#name` for the lexicon's entries and `@name` for the morphology's readings.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tag_lsp_engines::{Half, Spec, Symbol, Template};

use super::super::MAX_DEPTH;
use super::super::draft::Draft;
use super::super::graph::Unsolved;
use super::super::input::{Error, Input};
use super::super::names::symbol;
use super::equations::{self, Equation, Side, Solver};

/// Where each template went, by its name with its `#` or `@`.
#[derive(Default)]
pub(super) struct Templates(FxHashMap<String, Converted>);

#[derive(Clone)]
struct Converted {
    name: Symbol,
    /// The nodes that it names, itself or through other templates.
    nodes: Vec<Symbol>,
}

impl Templates {
    pub(super) fn get(&self, written: &str) -> Option<Spec> {
        self.0.get(&key(written)).map(|it| Spec::Template(it.name))
    }

    pub(super) fn nodes(&self, written: &str) -> Vec<Symbol> {
        self.0.get(&key(written)).map(|it| it.nodes.clone()).unwrap_or_default()
    }
}

/// The morphology does not keep the case of `@` names.
fn key(written: &str) -> String {
    if written.starts_with('@') { written.to_lowercase() } else { written.to_owned() }
}

struct Definition<'a> {
    input: &'a Input,
    name: &'a str,
    uses: Vec<&'a str>,
    equations: Vec<Equation<'a>>,
}

/// A definition is a name and then items between commas, up to a `!`.
fn definitions(input: &Input) -> Result<Vec<Definition<'_>>, Error> {
    let (mut done, mut open) = (Vec::new(), None);
    for line in input.lines().map(|line| line.split(';').next().unwrap_or_default()) {
        for piece in line.split_inclusive('!').map(str::trim).filter(|piece| !piece.is_empty()) {
            let mut body = piece.trim_end_matches('!');
            let mut definition = match open.take() {
                Some(unfinished) => unfinished,
                None if piece.starts_with(['#', '@']) => {
                    let name;
                    (name, body) = body.split_at(body.find(char::is_whitespace).unwrap_or(body.len()));
                    Definition { input, name, uses: Vec::new(), equations: Vec::new() }
                }
                None => return Err(input.error_at(piece, "expected a template's name, after `#` or `@`")),
            };
            for item in body.split(',').map(str::trim) {
                if !item.starts_with(['#', '@']) {
                    definition.equations.extend(equations::read(item, input)?);
                } else if item.contains(char::is_whitespace) {
                    return Err(input.error_at(item, "a `,` or `!` is missing before or after this name"));
                } else {
                    definition.uses.push(item);
                }
            }
            if piece.ends_with('!') { done.push(definition) } else { open = Some(definition) }
        }
    }
    open.map_or(Ok(done), |it| Err(input.error_at(it.name, "this template does not end in `!`")))
}

struct Reader<'a> {
    definitions: FxHashMap<String, &'a Definition<'a>>,
    /// `None` for a template that says nothing.
    finished: FxHashMap<String, Option<Converted>>,
    unfinished: Vec<&'a str>,
    draft: &'a mut Draft,
}

pub(super) fn read(inputs: &[Input], draft: &mut Draft) -> Result<Templates, Error> {
    let mut all = Vec::new();
    for input in inputs {
        all.extend(definitions(input)?);
    }
    let mut reader = Reader {
        definitions: FxHashMap::default(),
        finished: FxHashMap::default(),
        unfinished: Vec::new(),
        draft,
    };
    for definition in &all {
        if reader.definitions.insert(key(definition.name), definition).is_some() {
            reader.draft.report.dropped("templates that a later one replaces", definition.name);
        }
    }
    for definition in &all {
        reader.convert(reader.definitions[&key(definition.name)])?;
    }
    Ok(Templates(reader.finished.into_iter().filter_map(|(key, name)| Some((key, name?))).collect()))
}

impl<'a> Reader<'a> {
    fn convert(&mut self, definition: &'a Definition<'a>) -> Result<Option<Converted>, Error> {
        let Definition { input, name, .. } = *definition;
        if let Some(finished) = self.finished.get(&key(name)) {
            return Ok(finished.clone());
        }
        if self.unfinished.contains(&name) || self.unfinished.len() >= MAX_DEPTH {
            return Err(input.error_at(
                name,
                format!("this template uses itself, or templates nest over {MAX_DEPTH} deep"),
            ));
        }
        self.unfinished.push(name);
        let (mut specs, mut equations) = (Vec::new(), definition.equations.clone());
        let mut uses = definition.uses.clone();
        // `<ref pers> = @1st` uses `@1st`, and equates the path with the one that `@1st` sets.
        equations.retain_mut(|equation| {
            let Side::Template(bare) = equation.right else { return true };
            let chained =
                self.definitions.get(&key(&format!("@{bare}"))).filter(|it| !it.equations.is_empty());
            match chained {
                Some(other) => {
                    uses.push(other.name);
                    equation.right = Side::Path(other.equations[0].left.clone());
                }
                None => self.draft.report.dropped(UNDEFINED, equation.text),
            }
            chained.is_some()
        });
        let mut nodes: Vec<Symbol> =
            equations.iter().flat_map(Equation::places).flatten().map(|it| symbol(it.0)).collect();
        for used in uses.into_iter().unique() {
            match self.definitions.get(&key(used)) {
                Some(&other) => {
                    if let Some(other) = self.convert(other)? {
                        specs.push(Spec::Template(other.name));
                        nodes.extend(other.nodes);
                    }
                }
                None => self.draft.report.dropped(UNDEFINED, used),
            }
        }
        specs.extend(solve(&equations).map_err(|problem| input.error_at(name, problem))?);
        self.unfinished.pop();
        let made = (!specs.is_empty()).then(|| self.draft.template_names.fresh(&name[1..]));
        self.draft.templates.extend(made.map(|name| Template { name, specs }));
        let made = made.map(|name| Converted { name, nodes: nodes.into_iter().unique().collect() });
        self.finished.insert(key(name), made.clone());
        Ok(made)
    }
}

pub(super) const UNDEFINED: &str = "uses of a template that is undefined or empty";

fn solve(equations: &[Equation]) -> Result<Vec<Spec>, Unsolved> {
    let mut solver = Solver::default();
    equations.iter().try_for_each(|equation| solver.solve(equation))?;
    let nodes = solver.places.iter().filter_map(|&(place, _)| Some(place?.0)).unique().collect_vec();
    let halves = nodes.iter().flat_map(|&node| [Some((node, Half::Top)), Some((node, Half::Bottom))]);
    let roots: Vec<_> =
        [None].into_iter().chain(halves).map(|place| solver.cell(place)).collect::<Result<_, _>>()?;
    let solved: Vec<_> = solver.graph.read(&roots, "")?.into_iter().map(Arc::new).collect();
    let mut specs = Vec::from_iter((!solved[0].is_empty()).then(|| Spec::Anchor(Arc::clone(&solved[0]))));
    for (node, pair) in nodes.into_iter().zip(solved[1..].chunks(2)) {
        if pair.iter().any(|half| !half.is_empty()) {
            specs.push(Spec::Node {
                name: symbol(node),
                top: Arc::clone(&pair[0]),
                bottom: Arc::clone(&pair[1]),
            });
        }
    }
    Ok(specs)
}
