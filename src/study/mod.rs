//! What a link holds, its jobs and its results.
