//! Adding and listing sources in bulk, for imports and exports.
