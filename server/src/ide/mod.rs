//! Editor features, in plain offsets and strings.
