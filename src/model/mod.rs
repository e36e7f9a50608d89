//! The Keplerian signal, noise, priors, likelihood, periodograms and simulation.
