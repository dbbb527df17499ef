//! The ids of the work that a matter holds.

lwd_platform::id_within_matter!(ReviewId);
lwd_platform::id_within_matter!(OpinionId);
