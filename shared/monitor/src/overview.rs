//! What the dashboard shows of sources and models.
