//! Lays text out as a PDF, with no I/O.
