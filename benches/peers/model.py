"""The challenge's model under its broad prior, in the form that general samplers take."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from noise import Array, Noise, log_uniform, modified_jeffreys

PERIODS = (1.25, 1e4)
MAX_AMPLITUDE = 999.0
MAX_OFFSET = 1000.0
RAYLEIGH_SCALE = 0.2
PER_PLANET = 5
# The error that a step leaves is about its cube.
LAST_KEPLER_STEP = 2e-3
MOST_KEPLER_STEPS = 50


def solve_kepler(mean_anomaly: Array, eccentricity: Array) -> tuple[Array, Array]:
    """The sine and cosine of the eccentric anomaly, by Halley's method."""
    sine, cosine = np.sin(mean_anomaly), np.cos(mean_anomaly)
    lead = eccentricity * sine / np.sqrt(1 + eccentricity * (eccentricity - 2 * cosine))
    for _ in range(MOST_KEPLER_STEPS):
        anomaly = mean_anomaly + lead
        sine, cosine = np.sin(anomaly), np.cos(anomaly)
        curvature, slope = eccentricity * sine, 1 - eccentricity * cosine
        excess = curvature - lead
        step = excess / (slope + 0.5 * curvature * excess / slope)
        if abs(step).max(initial=0) < LAST_KEPLER_STEP:
            break
        lead += step
    # The last step is a small rotation, which spares a sine and a cosine.
    shrink = 1 - 0.5 * step * step
    return sine * shrink + cosine * step, cosine * shrink - sine * step


class Model:
    """A point holds P, K, e, ω and the mean longitude of each planet, the offset, and the noise's values."""

    def __init__(self, data: Path, planets: int, noise: Callable[[Array, Array], Noise]) -> None:
        times, self.velocities, sigmas = np.loadtxt(data, usecols=(0, 1, 2), unpack=True)
        self.data, self.planets, self.noise = data, planets, noise(times, sigmas)
        # Phases at the middle of the data depend least on the period.
        self.times = times - (times.min() + times.max()) / 2
        self.offset_index = PER_PLANET * planets
        self.dimensions = self.offset_index + 1 + self.noise.dimensions
        self.angles = [index for index in range(self.offset_index) if index % PER_PLANET >= 3]
        self.evaluations = 0

    def from_unit(self, unit: Array) -> Array:
        """Periods come in order, which spares a sampler the n! copies of each mode and leaves Z unchanged."""
        cube = np.atleast_2d(unit)
        points = np.empty_like(cube)
        period_share = np.ones(len(cube))
        for planet in reversed(range(self.planets)):
            start = PER_PLANET * planet
            # The largest of k uniform numbers is distributed as the k-th root of one.
            period_share = period_share * cube[:, start] ** (1 / (planet + 1))
            below_one = 1 - np.exp(-0.5 / RAYLEIGH_SCALE**2)
            points[:, start] = log_uniform(period_share, *PERIODS)
            points[:, start + 1] = modified_jeffreys(cube[:, start + 1], MAX_AMPLITUDE)
            points[:, start + 2] = RAYLEIGH_SCALE * np.sqrt(-2 * np.log(1 - below_one * cube[:, start + 2]))
        points[:, self.angles] = 2 * np.pi * cube[:, self.angles]
        points[:, self.offset_index] = MAX_OFFSET * (2 * cube[:, self.offset_index] - 1)
        points[:, self.offset_index + 1 :] = self.noise.from_unit(cube[:, self.offset_index + 1 :])
        return points.reshape(unit.shape)

    def signal(self, points: Array) -> Array:
        orbits = points[:, : self.offset_index].reshape(len(points), self.planets, PER_PLANET, 1)
        period, amplitude, eccentricity, omega, longitude = orbits.transpose(2, 0, 1, 3)
        sine, cosine = solve_kepler((2 * np.pi / period) * self.times + (longitude - omega), eccentricity)
        # K [cos(ν + ω) + e cos ω], in terms of the eccentric anomaly.
        squeeze = 1 - eccentricity**2
        along, across = amplitude * squeeze * np.cos(omega), amplitude * np.sqrt(squeeze) * np.sin(omega)
        each = (along * cosine - across * sine) / (1 - eccentricity * cosine)
        return np.asarray(each.sum(axis=1) + points[:, self.offset_index, np.newaxis])

    def ln_likelihoods(self, points: Array) -> Array:
        self.evaluations += len(points)
        residuals = self.velocities - self.signal(points)
        return self.noise.ln_likelihood(points[:, self.offset_index + 1 :], residuals)

    def ln_likelihood(self, point: Array) -> float:
        return float(self.ln_likelihoods(point[np.newaxis])[0])
