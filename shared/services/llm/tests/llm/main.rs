//! The client against strict stand-ins for each provider, on loopback.

mod embeddings;
mod failures;
mod server;
mod settings;
mod streams;
mod strict;
mod wire;
