//! A real OIDC provider on loopback.
