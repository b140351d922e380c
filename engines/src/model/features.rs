//! Feature structures as they are written.

use std::fmt;

use super::Symbol;

/// A feature structure. No feature occurs twice.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(pub Vec<(Symbol, Value)>);

/// The value of a feature.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// `a|b`: one of these atoms. Never empty.
    Atoms(Vec<Symbol>),
    /// `[f=…]`. Even when empty, it does not unify with an atom.
    Structure(Features),
    /// `?name`, or `?name:value`.
    Variable(Symbol, Option<Box<Value>>),
}

/// A label with features, as in `start` and in SIC patterns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Category {
    pub label: Symbol,
    pub features: Features,
}

impl Features {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, name: Symbol) -> Option<&Value> {
        self.0.iter().find(|(feature, _)| *feature == name).map(|(_, value)| value)
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<String> = self.0.iter().map(|(name, value)| format!("{name}={value}")).collect();
        write!(f, "[{}]", pairs.join(", "))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Atoms(atoms) => {
                f.write_str(&atoms.iter().map(Symbol::as_str).collect::<Vec<_>>().join("|"))
            }
            Value::Structure(features) => features.fmt(f),
            Value::Variable(name, None) => write!(f, "?{name}"),
            Value::Variable(name, Some(value)) => write!(f, "?{name}:{value}"),
        }
    }
}
