//! How far a sentence gets when nothing comes near to deriving it.

use std::cmp::Reverse;

use tag_lsp_engines::internal::Piece;
use tag_lsp_engines::{Anchored, NodeKind, NodeRef, Symbol};

use super::names::{quoted, stretch};
use super::{Cite, Report};
use crate::render::Picture;
use crate::wording::listed;

const MAX_PIECES: usize = 6;

/// The frames of a word that has more than these are not listed.
const MAX_FRAMES: usize = 3;

/// The row of leaves that a structure puts a word in.
struct Frame {
    structure: Symbol,
    text: String,
    /// The substitution nodes just before and just after the word, with their labels.
    neighbours: [Option<(NodeRef, Symbol)>; 2],
}

fn label(piece: &Piece) -> Symbol {
    piece.derivation.node(piece.derivation.root_of(0)).label
}

pub(super) fn in_pieces(
    copies: &[Anchored],
    pieces: &[Piece],
    stop: Option<usize>,
    words: &[Symbol],
) -> Report {
    let mut report = Report { causes: vec!["pieces"], ..Report::default() };
    let phrase = |piece: &Piece| format!("{} {}", label(piece), quoted(&words[piece.words.clone()]));
    let mut shown: Vec<&Piece> = pieces.iter().collect();
    shown.sort_by_key(|piece| Reverse(piece.words.len()));
    shown.truncate(MAX_PIECES);
    let largest = shown.first().copied();
    shown.sort_by_key(|piece| piece.words.start);
    let picture = |piece: &&Piece| {
        Picture::derived(&piece.derivation, false).titled(&format!("Piece: {}", phrase(piece)))
    };
    report.pictures = shown.iter().map(picture).collect();

    let word = |at: usize| stretch(words, at..at + 1);
    let loose = (0..words.len()).find(|word| pieces.iter().all(|piece| !piece.words.contains(word)));
    let seam = largest.map(|it| if it.words.end < words.len() { it.words.end } else { it.words.start });
    let mut clauses = Vec::from_iter(match (stop, loose.filter(|_| largest.is_some()).or(seam)) {
        _ if words.is_empty() => Some("nothing derives the empty sentence".to_owned()),
        (Some(0), _) => Some(format!("parsing stops at the first word, {}", quoted(&words[..1]))),
        (Some(stop), _) if stop == words.len() => Some("it ends too soon".to_owned()),
        (Some(stop), _) => {
            Some(format!("parsing gets as far as {} and stops at {}", quoted(&words[..stop]), word(stop)))
        }
        (None, stop) => stop.map(|stop| format!("parsing stops at {}", word(stop))),
    });
    match shown.len() {
        0 if clauses.is_empty() => clauses.push("no stretch of its words is a complete phrase".to_owned()),
        0 => {}
        1 => clauses.push(format!("the largest piece that parses is {}", phrase(shown[0]))),
        _ => clauses
            .push(format!("the largest pieces that parse are {}", listed(shown.iter().map(|it| phrase(it))))),
    }
    if let Some(loose) = loose.filter(|_| largest.is_some()) {
        let frames = frames(copies, words[loose]);
        let beside = [
            pieces.iter().find(|it| it.words.end == loose),
            pieces.iter().find(|it| it.words.start == loose + 1),
        ];
        let misfits: Option<Vec<_>> =
            frames.iter().map(|frame| Some((frame.structure, frame.misfit(beside)?))).collect();
        if let Some(&(structure, (side, (at, wanted), piece))) = misfits.as_ref().and_then(|all| all.first())
        {
            clauses.push(format!(
                "`{structure}` takes {wanted} {side} {}, not {}",
                word(loose),
                label(piece)
            ));
            report.cites.push((Cite::Node(structure, at), format!("this takes {wanted}")));
        } else if frames.len() <= MAX_FRAMES {
            for Frame { structure, text, .. } in &frames {
                report
                    .notes
                    .push(format!("{} is in no piece; `{structure}` needs it in {text}", word(loose)));
                report
                    .cites
                    .push((Cite::Structure(*structure), "the pieces do not fit into this".to_owned()));
            }
        }
    }
    report.cites.extend(largest.map(|piece| {
        let name = piece.derivation.instances[piece.derivation.parts[0].instance].structure.name;
        (Cite::Structure(name), format!("this makes the largest piece, {}", phrase(piece)))
    }));
    report.message = clauses.join("; ");
    report
}

impl Frame {
    /// The larger of the pieces on either side of the word that would fill a node but for its label.
    fn misfit<'a>(
        &self,
        pieces: [Option<&'a Piece>; 2],
    ) -> Option<(&'static str, (NodeRef, Symbol), &'a Piece)> {
        let sides = ["before", "after"].into_iter().zip(self.neighbours).zip(pieces);
        let pairs = sides.filter_map(|((side, site), piece)| Some((side, site?, piece?)));
        let misfits = pairs.filter(|&(_, (_, wanted), piece)| wanted != label(piece));
        // A single word may be just the start of what belongs there.
        misfits.filter(|(.., piece)| piece.words.len() > 1).max_by_key(|(.., piece)| piece.words.len())
    }
}

/// The different frames of a word, each with the first structure that has it.
fn frames(copies: &[Anchored], word: Symbol) -> Vec<Frame> {
    let mut frames: Vec<Frame> = Vec::new();
    for copy in copies.iter().filter(|copy| copy.holds(&[word])) {
        let leaves = copy.structure.nodes().filter_map(|(at, node)| match (&node.kind, copy.words_at(at)) {
            (NodeKind::Substitution, _) => Some((at, format!("{}↓", node.label))),
            (NodeKind::Foot, _) => Some((at, format!("{}*", node.label))),
            (_, words) => (!words.is_empty()).then(|| (at, quoted(words))),
        });
        let (leaves, texts): (Vec<NodeRef>, Vec<String>) = leaves.unzip();
        let place = leaves.iter().position(|&at| copy.words_at(at).contains(&word)).unwrap_or(0);
        let neighbours = [place.wrapping_sub(1), place + 1].map(|other| {
            let at = *leaves.get(other).filter(|at| at.tree == leaves[place].tree)?;
            let node = copy.structure.node(at);
            (node.kind == NodeKind::Substitution).then_some((at, node.label))
        });
        let text = texts.join(" ");
        if frames.iter().all(|other| other.text != text) {
            frames.push(Frame { structure: copy.structure.name, text, neighbours });
        }
    }
    frames
}
