//! Restoring and purging what was deleted.
