//! Other tools' grammars, as `.dtg` text.
