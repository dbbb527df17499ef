//! Tickets and their participants.
