//! Nodes, d-edges, constraints and equations that can never be satisfied or have effect.

use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{
    Adjunction, Features, Formalism, Node, NodeKind, NodeRef, Pattern, Sic, Sister, Spec, Structure, Symbol,
};
use tag_lsp_syntax::{Kind, quote_name};

use super::{Member, Piece, Slot, Survey, Warnings};
use crate::analysis::diagnostic::{Code, Diagnostic, Location};
use crate::analysis::features::{Clash, clash, variables};
use crate::analysis::lower::variable_uses;
use crate::analysis::spelling::{MAX_SEARCHES, Spelling, nearest};

/// After this many trees that clash with a site, the next is assumed to fit.
const MAX_CANDIDATES: usize = 500;

struct Checker<'a, 'b> {
    survey: &'b Survey<'a>,
    warnings: &'b mut Warnings,
    /// The labels that the lower end of a d-edge can have, below components inserted under a label.
    lower_ends: FxHashMap<(Symbol, &'a Sic), FxHashSet<Symbol>>,
    matched: FxHashMap<&'a Pattern, bool>,
}

pub(super) fn check(survey: &Survey, warnings: &mut Warnings) {
    let mut fillable: FxHashMap<u64, bool> = FxHashMap::default();
    let (lower_ends, matched) = Default::default();
    let mut checker = Checker { survey, warnings, lower_ends, matched };
    let is_sure =
        |piece: &&Piece| survey.doubtful.is_empty() || !survey.doubtful.contains(&piece.structure.name);
    for piece in survey.pieces.iter().filter(is_sure) {
        for &(id, hash) in &piece.outline.substitutions {
            if !*fillable.entry(hash).or_insert_with(|| is_fillable(survey, piece.at(id).1)) {
                checker.unfillable(piece.structure, piece.at(id).0);
            }
        }
        for (at, node) in piece.outline.special.iter().map(|&id| piece.at(id)) {
            match &node.kind {
                NodeKind::DEdge(sic) => checker.d_edge(piece.structure, at, sic),
                _ => checker.adjunction(piece.structure, at, node),
            }
            checker.entries(piece.structure, at, node);
        }
    }
    checker.lone_variables();
}

fn clash_at_root<'a>(site: &'a Node, piece: &Piece<'a>) -> Option<Clash<'a>> {
    clash(&site.top, &piece.structure.node(piece.outline.root).top)
}

fn is_fillable(survey: &Survey, site: &Node) -> bool {
    let mut candidates = survey.fillers(Slot::initial(site.label)).enumerate();
    survey.doubtful.contains(&site.label)
        || candidates.any(|(tried, piece)| tried == MAX_CANDIDATES || clash_at_root(site, piece).is_none())
}

impl<'a> Checker<'a, '_> {
    fn warning(&self, structure: &Structure, at: NodeRef, message: String) -> Diagnostic {
        Diagnostic::new(Code::Unusable, self.survey.locate(structure).label(at), message)
    }

    fn root_of(&self, piece: &Piece) -> Location {
        self.survey.locate(piece.structure).label(piece.outline.root)
    }

    fn unfillable(&mut self, structure: &Structure, at: NodeRef) {
        let (survey, node) = (self.survey, structure.node(at));
        let label = node.label;
        let nearest_miss =
            survey.fillers(Slot::initial(label)).find_map(|piece| Some((piece, clash_at_root(node, piece)?)));
        let diagnostic = if let Some((piece, clash)) = nearest_miss {
            let message = format!(
                "nothing can substitute here: the features of every `{label}` tree clash with this node's"
            );
            let diagnostic =
                self.warning(structure, at, message).related(self.root_of(piece), format!("here {clash}"));
            diagnostic.help("change the features here, or add a tree that has them")
        } else {
            let what =
                if survey.grammar.formalism() == Formalism::DTree { "component" } else { "initial tree" };
            let message = format!("nothing can substitute here: no {what} has the root `{label}`");
            let mut diagnostic =
                self.warning(structure, at, message).help("add such a tree, or correct the label");
            let roots =
                survey.by_slot.keys().filter(|slot| !slot.is_auxiliary).map(|slot| Spelling::of(slot.label));
            let is_sought = self.warnings.diagnostics.len() < MAX_SEARCHES;
            for other in nearest(label, roots.take_while(|_| is_sought)) {
                let at = diagnostic.at.clone();
                diagnostic = diagnostic.fix(format!("Change to `{other}`"), at, quote_name(&other));
            }
            let auxiliary = survey.fillers(Slot::auxiliary(label)).next();
            diagnostic
                .related
                .extend(auxiliary.map(|it| (self.root_of(it), "this tree has a foot, so it adjoins".into())));
            diagnostic
        };
        self.warnings.condemn(structure, diagnostic);
    }

    fn adjunction(&mut self, structure: &Structure, at: NodeRef, node: &Node) {
        let (survey, label) = (self.survey, node.label);
        let is_obligatory = matches!(node.adjunction, Adjunction::Obligatory(_));
        let halves = clash(&node.top, &node.bottom);
        if !is_obligatory && halves.is_none() {
            return;
        }
        let fits = |piece: &Piece| {
            let root = piece.structure.node(piece.outline.root);
            survey.allows(node, piece.structure, piece.outline.root.tree)
                && clash(&node.top, &root.top).is_none()
        };
        let is_open = survey.is_open(structure, at);
        if is_open && (survey.doubtful.contains(&label) || survey.fillers(Slot::auxiliary(label)).any(fits)) {
            return;
        }
        let cause = match survey.fillers(Slot::auxiliary(label)).next() {
            _ if !is_open => "nothing may adjoin here".to_owned(),
            None => format!("no auxiliary tree has the root `{label}`"),
            Some(_) => format!("its list or its features rule out every auxiliary `{label}` tree"),
        };
        let diagnostic = match halves.filter(|_| !is_obligatory) {
            None => self
                .warning(structure, at, format!("adjunction is obligatory here, but {cause}"))
                .help("add a tree that can adjoin here, or remove `@OA`"),
            Some(clash) => self
                .warning(
                    structure,
                    at,
                    format!("this node's top and bottom clash, since {clash}, and {cause}"),
                )
                .help("only adjunction keeps a node's top and bottom apart"),
        };
        self.warnings.condemn(structure, diagnostic);
    }

    fn d_edge(&mut self, structure: &Structure, at: NodeRef, sic: &'a Sic) {
        let (survey, upper) = (self.survey, structure.node(at));
        let lower_at = NodeRef { node: upper.children[0], ..at };
        let lower = structure.node(lower_at);
        let halves = clash(&upper.top, &lower.top);
        if upper.label == lower.label && halves.is_none() {
            return;
        }
        let ends =
            self.lower_ends.entry((upper.label, sic)).or_insert_with(|| lower_ends(survey, upper.label, sic));
        if ends.contains(&lower.label)
            || ends.iter().chain([&upper.label]).any(|it| survey.doubtful.contains(it))
        {
            return;
        }
        let (above, below) = (upper.label, lower.label);
        let cause = halves
            .filter(|_| above == below)
            .map_or_else(|| "their labels differ".to_owned(), |it| it.to_string());
        let within = if *sic == Sic::default() { "" } else { " that its SIC allows" };
        let message = format!(
            "this d-edge can never be removed: its ends cannot merge, as {cause}, and no components{within} lead \
             from `{above}` down to `{below}`"
        );
        let diagnostic = self
            .warning(structure, at, message)
            .related(survey.locate(structure).label(lower_at), "its lower end")
            .help("make the two ends alike, or add a tree whose component can be inserted between them");
        self.warnings.condemn(structure, diagnostic);
    }

    /// Checks the entries of a node's constraints.
    fn entries(&mut self, structure: &Structure, at: NodeRef, node: &'a Node) {
        let survey = self.survey;
        let mut idle: Vec<(&[Kind], usize, String)> = Vec::new();
        for (index, entry) in node.adjunction.list().unwrap_or_default().iter().enumerate() {
            let adjoins = |member: &Structure| {
                let mut trees =
                    member.trees.iter().filter(|tree| entry.tree.is_none_or(|name| name == tree.name));
                trees.any(|tree| tree.root().label == node.label && tree.foot().is_some())
            };
            if !survey.grammar.members(entry.name).any(|member| adjoins(member))
                && !survey.is_doubtful(entry.name)
            {
                let fault = format!("it names no auxiliary tree with the root `{}`", node.label);
                idle.push((&[Kind::AtOa, Kind::AtSa], index, fault));
            }
        }
        for (keyword, sisters) in [(&[Kind::AtLeft], &node.left), (&[Kind::AtRight], &node.right)] {
            for (index, sister) in sisters.iter().enumerate() {
                if let Sister::Root(label) = *sister
                    && !survey.doubtful.contains(&label)
                    && !survey.fillers(Slot::initial(label)).any(|piece| piece.outline.root.node == 0)
                {
                    idle.push((keyword, index, format!("no tree has the root `{label}`")));
                }
            }
        }
        if let NodeKind::DEdge(Sic { forbidden, only }) = &node.kind {
            for (keyword, patterns) in
                [(&[Kind::AtSic], &forbidden[..]), (&[Kind::AtOnly], only.as_deref().unwrap_or_default())]
            {
                for (index, pattern) in patterns.iter().enumerate() {
                    if !*self.matched.entry(pattern).or_insert_with(|| may_match(survey, pattern)) {
                        idle.push((
                            keyword,
                            index,
                            "no node is written with this label and these features".to_owned(),
                        ));
                    }
                }
            }
        }
        for (keywords, index, fault) in idle {
            let located = survey.locate(structure);
            let constraint = located
                .node(at)
                .and_then(|it| it.constraints().find(|it| keywords.contains(&it.keyword.kind)));
            if let Some(target) = constraint.and_then(|constraint| constraint.targets.get(index)) {
                let message =
                    format!("`{}` has no effect here: {fault}", located.item.written(target.span()));
                let diagnostic = Diagnostic::new(Code::Unusable, located.at(target.span()), message);
                self.warnings.diagnostics.push(diagnostic.help("correct it, or remove it from the list"));
            }
        }
    }

    fn lone_variables(&mut self) {
        let survey = self.survey;
        let mut shared: Option<FxHashSet<Symbol>> = None;
        for &Member { structure, outline, place, .. } in &survey.members {
            for &name in outline.lone_variables.iter().filter(|_| !survey.doubtful.contains(&structure.name))
            {
                let located = survey.sources.locate(place);
                if !shared.get_or_insert_with(|| outside_variables(survey)).contains(&name) {
                    let at = located.at(variable_uses(located.item, name).next().unwrap_or_default());
                    let message =
                        format!("`?{name}` has no effect: it occurs only once in `{}`", structure.name);
                    let help =
                        "a variable ties the places where it occurs; use it again, or remove this feature";
                    self.warnings.diagnostics.push(Diagnostic::new(Code::Unusable, at, message).help(help));
                }
            }
        }
    }
}

/// The variables of entries, which they share with their structures, and those that SICs look for.
fn outside_variables(survey: &Survey) -> FxHashSet<Symbol> {
    let mut names = survey.doubtful.clone();
    let mut add = |features: &Features| variables(features, &mut |name, _| names.extend([name]));
    for selection in survey.sources.selections() {
        for spec in &selection.entry.selectors[selection.selector].specs {
            match spec {
                Spec::Anchor(features) => add(features),
                Spec::Node { top, bottom, .. } => [top, bottom].into_iter().for_each(|half| add(half)),
                Spec::Template(_) => {}
            }
        }
    }
    for (_, node) in
        survey.pieces.iter().flat_map(|piece| piece.outline.special.iter().map(|&id| piece.at(id)))
    {
        let NodeKind::DEdge(sic) = &node.kind else { continue };
        for pattern in sic.forbidden.iter().chain(sic.only.iter().flatten()) {
            if let Pattern::Category(category) = pattern {
                add(&category.features);
            }
        }
    }
    names
}

fn may_match(survey: &Survey, pattern: &Pattern) -> bool {
    let Pattern::Category(category) = pattern else { return true };
    let is_matched = |piece: &Piece| piece.nonterminals().any(|(at, _)| pattern.matches(piece.structure, at));
    survey.doubtful.contains(&category.label) || survey.pieces.iter().any(is_matched)
}

/// The labels that one or more components can lead down to from `label`. Of the SIC, only the labels
/// of their roots are heeded.
fn lower_ends(survey: &Survey, label: Symbol, sic: &Sic) -> FxHashSet<Symbol> {
    let is_barred = |label: Symbol| {
        let bars =
            |it: &Pattern| matches!(it, Pattern::Category(it) if it.label == label && it.features.is_empty());
        let excludes = |it: &Pattern| matches!(it, Pattern::Category(it) if it.label != label);
        sic.forbidden.iter().any(bars) || sic.only.as_ref().is_some_and(|only| only.iter().all(excludes))
    };
    let (mut ends, mut open) = (FxHashSet::default(), vec![label]);
    while let Some(label) = open.pop() {
        // One-node components are exempt from SICs.
        let pieces = survey
            .fillers(Slot::initial(label))
            .filter(|piece| !is_barred(label) || piece.nonterminals().count() == 1);
        let leaves = pieces.flat_map(|piece| &piece.outline.needs);
        open.extend(leaves.map(|slot| slot.label).filter(|&label| ends.insert(label)));
    }
    ends
}
