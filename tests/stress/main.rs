//! Trying to lose data: a simulation of faults, and crashes of the real server.

mod crashes;
mod simulation;
