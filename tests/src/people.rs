//! Bringing colleagues into a team.
