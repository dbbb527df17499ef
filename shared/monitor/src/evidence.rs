//! What an evidence bundle needs of a change.
