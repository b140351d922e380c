//! Near matches for misspelt names and words.

use tag_lsp_engines::Symbol;
use tag_lsp_syntax::{Span, quote_name};

use super::diagnostic::{Code, Problem};
use crate::wording::one_of;

/// For how many texts of one kind near matches are sought, since each search meets all that are known.
pub(super) const MAX_SEARCHES: usize = 200;
const MAX_MATCHES: usize = 3;
/// Longer texts are not compared, since that takes quadratic time.
const MAX_LENGTH: usize = 80;

/// A known text, with a digest that rules out most comparisons.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    text: Symbol,
    length: usize,
    letters: u64,
}

impl Spelling {
    pub(super) fn of(text: Symbol) -> Spelling {
        let letters =
            text.chars().flat_map(char::to_lowercase).fold(0, |set, it| set | 1 << (it as u32 % 64));
        Spelling { text, length: text.chars().count(), letters }
    }
}

/// The few known texts that are nearest to `text`, best first.
pub(super) fn nearest(text: Symbol, known: impl IntoIterator<Item = Spelling>) -> Vec<Symbol> {
    let (own, lowercase) = (Spelling::of(text), text.to_lowercase());
    let slack = (own.length / 3).min(2);
    let measure = |other: Spelling| {
        let lacking =
            (own.letters & !other.letters).count_ones().max((other.letters & !own.letters).count_ones());
        if own.length > MAX_LENGTH || own.length.abs_diff(other.length) > slack || lacking as usize > slack {
            return None;
        }
        let distance = strsim::osa_distance(&lowercase, &other.text.to_lowercase());
        (distance <= slack && other.text != text).then_some((distance, other.text))
    };
    let mut matches: Vec<(usize, Symbol)> = known.into_iter().filter_map(measure).collect();
    matches.sort();
    matches.dedup();
    matches.iter().take_while(|it| it.0 == matches[0].0).take(MAX_MATCHES).map(|it| it.1).collect()
}

/// An `undefined-name` problem that offers `matches`, or else gives `help`.
pub(super) fn undefined(at: Span, message: String, matches: &[Symbol], help: impl Into<String>) -> Problem {
    let problem = Problem::new(Code::UndefinedName, at, message);
    if matches.is_empty() {
        return problem.help(help);
    }
    let problem =
        problem.help(format!("did you mean {}?", one_of(matches.iter().map(|it| format!("`{it}`")))));
    matches.iter().fold(problem, |problem, it| problem.fix(format!("Change to `{it}`"), at, quote_name(it)))
}
