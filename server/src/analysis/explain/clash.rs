//! Feature clashes in a linguist's words.

use std::sync::Arc;

use itertools::Itertools;
use tag_lsp_engines::internal::{Clash, Meeting, Source, Written};
use tag_lsp_engines::{EntryKind, Half, Value, words};

use super::Cite;
use super::cause::Cause;
use super::names::{Names, quoted};
use crate::wording::listed;

/// How many more values than two are named.
const MAX_VALUES: usize = 3;

fn path(written: &Written) -> String {
    written.path.iter().join(".")
}

fn disagree(first: &Written, second: &Written) -> bool {
    match (&first.value, &second.value) {
        (Value::Atoms(ours), Value::Atoms(theirs)) => ours.iter().all(|atom| !theirs.contains(atom)),
        _ => true,
    }
}

/// A clash that goes with one that is already described.
pub(super) fn likewise(clash: &Clash) -> String {
    let (odd, other) = (&clash.odd[0], &clash.rest[0]);
    format!("the same two also clash in `{}`: `{}` against `{}`", path(odd), odd.value, other.value)
}

impl Names<'_> {
    pub(super) fn clash(&self, clash: &Clash) -> Cause {
        let (odd, other) = (&clash.odd[0], &clash.rest[0]);
        let says = |written: &Written| {
            let subject =
                if written.path == odd.path { String::new() } else { format!("`{}` is ", path(written)) };
            format!("{subject}`{}` {}", written.value, self.source(written.source))
        };
        let mut text = match (odd.source, other.source) {
            (Source::Node(first, half), Source::Node(second, other_half))
                if first == second && half != other_half && odd.path == other.path =>
            {
                let (top, bottom) = if half == Half::Top { (odd, other) } else { (other, odd) };
                format!(
                    "`{}` is `{}` on the top and `{}` on the bottom of {}",
                    path(odd),
                    top.value,
                    bottom.value,
                    self.node(first)
                )
            }
            _ => format!("`{}` is {} and {}", path(odd), says(odd), says(other)),
        };
        text += ", a feature clash";
        let (mut notes, spots) = (Vec::new(), [odd, other].map(|it| self.derivation.spot_of(it.source)));
        let meeting = match clash.meeting {
            Meeting::Within(_) => None,
            Meeting::Unadjoined(site) if spots == [Some(site); 2] => {
                text += " unless something adjoins there";
                Some(site)
            }
            Meeting::Unadjoined(site) => {
                text += &format!(" unless something adjoins at {}", self.node(site));
                Some(site)
            }
            Meeting::Attachment(part) => self.derivation.site_of(part).inspect(|&site| {
                if self.lower_end(site) == Some(self.derivation.root_of(part)) {
                    text += &format!(" unless something is inserted in {}", self.d_edge(site));
                } else if !spots.contains(&Some(site)) {
                    notes.push(format!("the two meet where {} {}", self.part(part), self.attaches(part)));
                }
            }),
            Meeting::Start => Some(self.derivation.root_of(0)),
        };
        // With alternatives, it may take more than two values to leave none.
        let others = if disagree(odd, other) { &[] } else { &clash.rest[1..] };
        let more: Vec<&Written> = clash.odd[1..].iter().chain(others).take(MAX_VALUES).collect();
        if !more.is_empty() {
            let all = more.iter().map(|it| format!("`{}={}` {}", path(it), it.value, self.source(it.source)));
            notes.push(format!("it also involves {}", listed(all)));
        }
        let mut cause = Cause { notes, ..Cause::new("feature-clash", text) };
        for written in [odd, other] {
            let label = format!("`{}` is `{}` here", path(written), written.value);
            cause.cites.extend(self.cites(written.source).into_iter().map(|cite| (cite, label.clone())));
            let spot = self.derivation.spot_of(written.source).filter(|&spot| Some(spot) != meeting);
            cause.marks.extend(spot.map(|spot| (spot, format!("{}={}", path(written), written.value))));
        }
        cause
            .marks
            .extend(meeting.map(|spot| (spot, format!("{}: {} ≠ {}", path(odd), odd.value, other.value))));
        cause
    }

    pub(super) fn cycle(&self, places: &[Written]) -> Cause {
        let Some(first) = places.first() else { return Cause::default() };
        let text = format!(
            "the value of `{}` {} would come to contain itself",
            path(first),
            self.source(first.source)
        );
        let mut cause = Cause::new("feature-cycle", text);
        cause.cites.extend(
            self.cites(first.source)
                .into_iter()
                .map(|cite| (cite, "the cycle passes through here".to_owned())),
        );
        cause.marks.extend(
            self.derivation
                .spot_of(first.source)
                .map(|spot| (spot, format!("{} contains itself", path(first)))),
        );
        cause
    }

    fn source(&self, source: Source) -> String {
        let (copy, equation) = match source {
            Source::Start(_) => return "in the start category".to_owned(),
            Source::Node(spot, half) => {
                let side = match half {
                    _ if self.derivation.node(spot).bottom.is_empty() => "",
                    Half::Top => "the top of ",
                    Half::Bottom => "the bottom of ",
                };
                return format!("on {side}{}", self.node(spot));
            }
            Source::Lexicon { instance, equation } => {
                let copy = &self.derivation.instances[instance];
                (copy, &copy.equations[equation])
            }
        };
        let mut strings =
            copy.entry.iter().flat_map(|entry| &entry.fillers).map(|filler| quoted(&words(&filler.text)));
        let place = match (equation.anchor, copy.entry.as_ref().map(|entry| entry.kind)) {
            (Some(anchor), _) => format!("in the form {}", quoted(&copy.anchors[anchor].words)),
            (None, Some(EntryKind::Default(label))) => format!("in the default entry for {label}"),
            (None, _) => format!("in the entry for {}", strings.join(" ")),
        };
        place + &equation.template.map(|name| format!(" (by `+{name}`)")).unwrap_or_default()
    }

    fn cites(&self, source: Source) -> Vec<Cite> {
        match source {
            Source::Node(spot, _) => vec![self.cite(spot)],
            Source::Start(number) => vec![Cite::Start(number)],
            Source::Lexicon { instance, equation } => {
                let copy = &self.derivation.instances[instance];
                let equation = &copy.equations[equation];
                let own = match equation.anchor {
                    Some(anchor) => {
                        copy.anchors[anchor].form.clone().map(|(form, reading)| Cite::Form(form, reading))
                    }
                    None => copy.entry.as_ref().map(|entry| Cite::Entry(Arc::clone(entry), copy.selector)),
                };
                own.into_iter().chain(equation.template.map(Cite::Template)).collect()
            }
        }
    }
}
