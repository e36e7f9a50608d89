//! Chains, nested sampling, tempering and the search for modes.
