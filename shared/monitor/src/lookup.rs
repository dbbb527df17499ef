//! What other features may read of projects, sources and changes.
