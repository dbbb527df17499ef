//! What the holder of an API key may read.
