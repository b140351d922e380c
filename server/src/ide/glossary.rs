//! What each keyword, constraint and mark means. Hover and completion both show it.

/// Markdown on a keyword, a constraint or a mark, as it is spelt.
pub(super) fn explain(spelling: &str) -> Option<&'static str> {
    Some(match spelling {
        "formalism" => "Says how structures combine. It stands once, in the root file.",
        "start" => {
            "The categories that a whole sentence may have; `S` if none is given. Several `start` items add up."
        }
        "include" => {
            "Reads another file, found relative to this one, as part of the grammar. Each file is read once."
        }
        "tree" => {
            "An elementary tree. It is auxiliary if it has a foot (`*`), and else initial. In `dtg` it is a d-tree, which its d-edges (`..`) cut into components."
        }
        "set" => {
            "Trees that enter a derivation together and share their variables. The formalism says how far apart they may attach."
        }
        "link" => {
            "`link a > b.n`: in the derived tree, the foot of `a` dominates the node `n` of `b`. Without `.n` it dominates the root of `b`."
        }
        "family" => {
            "One name for several trees and sets. An entry that names it gets each member that has as many anchors as the entry has strings."
        }
        "word" => {
            "A lexicon entry. It copies each structure that it names and puts its strings under the anchors (`<>`). Its features go on the bottom of the first string's anchor."
        }
        "lemma" => {
            "A lexicon entry whose strings are lemmas. Each stands for the `form`s that name it, or for itself if none does."
        }
        "form" => {
            "An inflected form and its readings. A reading is a lemma, the label of the anchors that it may fill, and features."
        }
        "default" => {
            "The structures for every reading with this label whose lemma has no `lemma` entry for such an anchor."
        }
        "features" => {
            "A named feature template, used as `+name` in entries, forms and other templates. Each use has its own variables."
        }
        "accept" => {
            "A test: the sentence must have a derivation. `parses`, `derives` and `deps` ask for more."
        }
        "reject" => {
            "A test: the sentence must have no derivation. A search cut short is undecided, and does not pass."
        }
        "todo" => "Marks a known failure. It is a hint while the test fails, and a warning once it passes.",
        "parses" => "The sentence must have exactly this many derivations.",
        "derives" => "Some derivation must give this derived tree. Only labels and words are compared.",
        "deps" => {
            "`\"h\" > \"d\"`: an instance that holds the word d attaches to another that holds h. One derivation must meet every pair, and `derives` if it is given."
        }
        "root" => "`root X` lets every tree whose root is labelled X sister-adjoin here.",
        "@NA" => "Null adjunction: nothing may adjoin at this node.",
        "@OA" => {
            "Obligatory adjunction: something must adjoin at this node. With a list, it must be one of those named."
        }
        "@SA" => {
            "Selective adjunction: only those named may adjoin at this node. Without a list anything may, which is how a foot is opened to adjunction."
        }
        "@left" => {
            "Sister-adjunction constraint (SAC): any number of those named may become further leftmost children of this node."
        }
        "@right" => {
            "Sister-adjunction constraint (SAC): any number of those named may become further rightmost children of this node."
        }
        "@sic" => {
            "Subsertion-insertion constraint (SIC): no component inserted in this d-edge may have a matching node on the path through it. One-node components are exempt."
        }
        "@only" => {
            "The root of every component inserted in this d-edge must match one of these. One-node components are exempt."
        }
        "!" | "↓" => {
            "Substitution node: it takes one initial tree with this root label; in `dtg`, one component."
        }
        "*" => {
            "Foot: when this tree adjoins, what was below the site hangs from here. It has the root's label."
        }
        "<>" | "◇" => {
            "Anchor: a lexicon entry puts its word here. A structure with anchors is used only through entries."
        }
        ".." => {
            "D-edge: the upper node dominates the lower. Other components may be inserted between them; if none is, the two merge."
        }
        "ε" => "The empty string.",
        _ => return None,
    })
}
