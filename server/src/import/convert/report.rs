//! What an import made, dropped and repaired.

use std::fmt;

use super::input::excerpt;

#[derive(Default)]
pub(crate) struct Report {
    /// How many items of each kind, with the kind's singular and plural.
    pub(super) made: Vec<(usize, &'static str, &'static str)>,
    dropped: Vec<Note>,
    repaired: Vec<Note>,
    kept: Vec<Note>,
}

struct Note {
    what: &'static str,
    count: usize,
    first: String,
}

fn count(notes: &mut Vec<Note>, what: &'static str, example: impl fmt::Display) {
    match notes.iter_mut().find(|note| note.what == what) {
        Some(note) => note.count += 1,
        None => notes.push(Note { what, count: 1, first: excerpt(&example.to_string()) }),
    }
}

impl Report {
    /// Counts one more thing that the source has and the result lacks.
    pub(super) fn dropped(&mut self, what: &'static str, example: impl fmt::Display) {
        count(&mut self.dropped, what, example);
    }

    /// Counts one more thing that was not taken as it is written.
    pub(super) fn repaired(&mut self, what: &'static str, example: impl fmt::Display) {
        count(&mut self.repaired, what, example);
    }

    /// Counts one more likely slip that is carried over as it is.
    pub(super) fn kept(&mut self, what: &'static str, example: impl fmt::Display) {
        count(&mut self.kept, what, example);
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let made = self.made.iter().filter(|(count, ..)| *count > 0);
        let made = made.map(|&(count, one, many)| format!("{count} {}", if count == 1 { one } else { many }));
        write!(f, "Imported {}.", made.collect::<Vec<_>>().join(", "))?;
        for (heading, notes) in
            [("Dropped", &self.dropped), ("Repaired", &self.repaired), ("Kept", &self.kept)]
        {
            if !notes.is_empty() {
                write!(f, "\n{heading}:")?;
            }
            for Note { what, count, first } in notes {
                write!(f, "\n{count:>7}  {what} (first: {first})")?;
            }
        }
        Ok(())
    }
}
