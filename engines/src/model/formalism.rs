//! The nine formalisms and their names.

use std::{fmt, str::FromStr};

/// How structures combine. A number is the bound d, which is 1 or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Formalism {
    Tag,
    TreeLocal,
    SetLocal,
    NonSimultaneous(u32),
    RestrictedVector(u32),
    Delayed(u32),
    /// `r-mctag`
    Segmented,
    Vector,
    DTree,
}

/// Why a name and a bound do not make a formalism.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FormalismError {
    Unknown(String),
    MissingBound(&'static str),
    SurplusBound(&'static str),
    /// The bound is 0, too large, or not a number.
    BadBound(String),
}

impl Formalism {
    /// Every formalism, with the bound `d` on those that take one.
    #[doc(hidden)]
    pub fn all(d: u32) -> [Formalism; 9] {
        use Formalism::*;
        [
            Tag,
            TreeLocal,
            Segmented,
            SetLocal,
            NonSimultaneous(d),
            RestrictedVector(d),
            Delayed(d),
            Vector,
            DTree,
        ]
    }

    /// The formalism written `name` or `name(bound)`.
    #[doc(hidden)]
    pub fn named(name: &str, bound: Option<&str>) -> Result<Formalism, FormalismError> {
        let d = bound.and_then(|digits| digits.parse::<u32>().ok()).filter(|&d| d > 0);
        let found = Formalism::all(d.unwrap_or(1))
            .into_iter()
            .find(|formalism| formalism.name() == name)
            .ok_or_else(|| FormalismError::Unknown(name.to_owned()))?;
        match (found.bound(), bound) {
            (Some(_), None) => Err(FormalismError::MissingBound(found.name())),
            (None, Some(_)) => Err(FormalismError::SurplusBound(found.name())),
            (Some(_), Some(digits)) if d.is_none() => Err(FormalismError::BadBound(digits.to_owned())),
            _ => Ok(found),
        }
    }

    /// The name without its bound.
    pub fn name(self) -> &'static str {
        match self {
            Formalism::Tag => "tag",
            Formalism::TreeLocal => "tl-mctag",
            Formalism::SetLocal => "sl-mctag",
            Formalism::NonSimultaneous(_) => "ns-mctag",
            Formalism::RestrictedVector(_) => "restricted-vtag",
            Formalism::Delayed(_) => "delayed-mctag",
            Formalism::Segmented => "r-mctag",
            Formalism::Vector => "vtag",
            Formalism::DTree => "dtg",
        }
    }

    /// The same formalism with the bound `d`, if it takes one.
    #[doc(hidden)]
    pub fn with_bound(self, d: u32) -> Formalism {
        Formalism::all(d).into_iter().find(|other| other.name() == self.name()).unwrap_or(self)
    }

    /// The `d` of a formalism that takes one.
    pub fn bound(self) -> Option<u32> {
        match self {
            Formalism::NonSimultaneous(d) | Formalism::RestrictedVector(d) | Formalism::Delayed(d) => Some(d),
            _ => None,
        }
    }
}

impl fmt::Display for Formalism {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.bound().map_or(Ok(()), |d| write!(f, "({d})"))
    }
}

impl FromStr for Formalism {
    type Err = FormalismError;

    fn from_str(text: &str) -> Result<Formalism, FormalismError> {
        match text.trim().strip_suffix(')').and_then(|rest| rest.split_once('(')) {
            Some((name, bound)) => Formalism::named(name.trim(), Some(bound.trim())),
            None => Formalism::named(text.trim(), None),
        }
    }
}

impl fmt::Display for FormalismError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FormalismError::Unknown(name) => {
                let names = Formalism::all(1).map(|formalism| formalism.to_string().replace("(1)", "(d)"));
                write!(f, "there is no formalism `{name}`; choose one of {}", names.join(", "))
            }
            FormalismError::MissingBound(name) => write!(f, "`{name}` needs a bound, as in `{name}(2)`"),
            FormalismError::SurplusBound(name) => write!(f, "`{name}` takes no bound"),
            FormalismError::BadBound(bound) => {
                write!(f, "the bound must be a number from 1 to {}, not `{bound}`", u32::MAX)
            }
        }
    }
}

impl std::error::Error for FormalismError {}
