//! Which formalism a grammar has, and what its structures may then hold.

use tag_lsp_engines::{Adjunction, Formalism, Structure};
use tag_lsp_syntax::{Kind, Span, ast};

use super::{Report, sets};
use crate::analysis::diagnostic::{Code, Diagnostic, Location, Problem, Severity};
use crate::analysis::lower::Meaning;
use crate::analysis::outline::Outline;
use crate::analysis::snapshot::Place;

/// The formalism given, or else the root file's.
pub(super) fn choose(report: &mut Report, given: Option<Formalism>) -> Option<Formalism> {
    let sources = report.sources;
    let may_be_one = sources
        .declarations()
        .filter(|(_, it)| matches!(it.meaning, Meaning::Formalism(_) | Meaning::Nothing));
    let written = may_be_one.map(|(place, _)| sources.locate(place));
    let written: Vec<_> = written.filter(|it| it.item.keyword() == Some(Kind::Formalism)).collect();
    let own = written.first().filter(|first| first.place.file == 0);
    for other in &written[usize::from(own.is_some())..] {
        let at = other.at(other.item.span());
        let message = match other.place.file {
            0 => "the grammar already has a formalism",
            _ => "only the root file names the formalism, and this file is included",
        };
        let mut diagnostic = Diagnostic::new(Code::Formalism, at.clone(), message).help("remove this one");
        diagnostic
            .related
            .extend(own.map(|own| (own.at(own.item.span()), "the grammar's formalism".to_owned())));
        report.add_placed(other.place, diagnostic.fix("Remove this `formalism`", at, ""));
    }
    if own.is_none() && given.is_none() {
        report.diagnostics.push(missing(report));
    }
    given.or(match sources.unit(own?.place).meaning {
        Meaning::Formalism(formalism) => Some(formalism),
        _ => None,
    })
}

fn missing(report: &Report) -> Diagnostic {
    let document = report.sources.files[0].document();
    let first = document.items().first().and_then(|item| item.tokens().first());
    let at = Location { file: 0, range: first.map_or(0..0, |token| token.span.range()) };
    let mut likely = Formalism::Tag;
    for (_, unit) in report.sources.declarations() {
        match &unit.meaning {
            Meaning::Structure(_, outline) if outline.has_d_tree_parts => likely = Formalism::DTree,
            Meaning::Structure(it, _) if it.is_set && likely == Formalism::Tag => likely = Formalism::Vector,
            _ => {}
        }
    }
    let line = format!("formalism {likely}");
    Diagnostic::new(Code::Formalism, at, "this grammar names no formalism")
        .help(format!("begin the file with a line such as `{line}`, or include it from a file that does"))
        .fix(format!("Add `{line}`"), Location { file: 0, range: 0..0 }, line + document.line_end())
}

pub(super) fn check(
    report: &mut Report,
    place: Place,
    structure: &Structure,
    outline: &Outline,
    formalism: Formalism,
) {
    let item = report.sources.locate(place).item;
    let is_dtg = formalism == Formalism::DTree;
    let name = || item.defined_name().unwrap_or_default();
    let refuse = |at: Span, what: &str, help: &str| {
        Problem::new(Code::NotInFormalism, at, format!("`{formalism}` has no {what}")).help(help)
    };
    if structure.is_set && (is_dtg || formalism == Formalism::Tag) {
        let help = match is_dtg {
            true => "write one tree, with d-edges (`..`) between its components",
            false => "use a multi-component formalism, such as `tl-mctag` or `vtag`",
        };
        report.add(place, refuse(name(), "sets", help));
    } else if let (Some(ast::Ast::Set(set)), false) = (item.ast(), report.sources.unit(place).has_errors()) {
        sets::check(item, set, structure, formalism)
            .into_iter()
            .for_each(|problem| report.add(place, problem));
    }
    // Only the syntax shows an empty bottom.
    if is_dtg || outline.has_d_tree_parts {
        let nodes = item.ast().into_iter().flat_map(ast::Ast::trees).flat_map(|tree| tree.root.preorder());
        for (node, (_, model)) in nodes.zip(structure.nodes()) {
            for (at, what, help) in foreign_parts(node, &model.adjunction, is_dtg) {
                report.add(place, refuse(at, what, help));
            }
        }
    }
    if !outline.pieces.is_empty() && outline.anchors == 0 && outline.words.is_empty() {
        report.add(place, unlexicalized(name(), structure, formalism));
    }
}

/// The parts of a node that belong to the other side, each with what it is and what to do.
fn foreign_parts(
    node: &ast::Node,
    adjunction: &Adjunction,
    is_dtg: bool,
) -> Vec<(Span, &'static str, &'static str)> {
    let Some(head) = &node.head else { return Vec::new() };
    let is_sac = |it: &&ast::Constraint| matches!(it.keyword.kind, Kind::AtLeft | Kind::AtRight);
    let mut parts = Vec::new();
    if is_dtg {
        let foot = head.mark.filter(|mark| mark.kind == Kind::Foot).map(|mark| head.label.to(mark.span));
        parts.extend(
            foot.map(|at| (at, "feet", "use a substitution node (`!`), or sister-adjoin a modifier")),
        );
        let constraint =
            head.constraints.iter().find(|it| !is_sac(it) && *adjunction != Adjunction::Unmarked);
        let help = "use `@left` and `@right` on a node, or `@sic` and `@only` on a d-edge";
        parts.extend(constraint.map(|it| (it.span, "adjunction constraints", help)));
        let help = "a node of a d-tree has one feature structure; merge the two";
        parts.extend(head.bottom.as_ref().map(|bottom| (bottom.span, "bottom features", help)));
    } else {
        let help = "use `formalism dtg`, or a set with a dominance link";
        parts.extend(node.edge.as_ref().map(|edge| (edge.dots, "d-edges", help)));
        let help = "use `formalism dtg`, or adjoin the modifier as an auxiliary tree";
        parts.extend(head.constraints.iter().filter(is_sac).map(|sac| (sac.span, "sister-adjunction", help)));
    }
    parts
}

fn unlexicalized(at: Span, structure: &Structure, formalism: Formalism) -> Problem {
    let problem =
        Problem::new(Code::Unlexicalized, at, format!("`{}` has no word or anchor", structure.name));
    let (parts, what) = match formalism {
        Formalism::DTree => (structure.trees[0].components().len(), "a tree of several components"),
        Formalism::Vector | Formalism::SetLocal => (structure.trees.len(), "a set of several trees"),
        _ => (1, ""),
    };
    if parts > 1 {
        return problem.help(format!("in `{formalism}`, {what} needs one, or parsing might never end"));
    }
    let help = "it is tried in every sentence and may repeat without end; give it a word or an anchor (`<>`)";
    problem.severity(Severity::Warning).help(help)
}
