#!/usr/bin/env python3
"""Checks log₁₀ Z of 0 to 2 planets under `noise=activity`, by a route that shares no code with `reference`.

For each draw of the noise it takes a dense Cholesky factor and some hundreds of random orbits, and averages
the likelihood over every pair of them. That suits weak planets only: nothing here would find a narrow mode.
A run's last posterior hints at where to draw the noise and the periods, which leaves the estimates unbiased.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.special import logsumexp

from model import MAX_AMPLITUDE, MAX_OFFSET, PERIODS, RAYLEIGH_SCALE

Array = NDArray[np.float64]

# Orbits for each draw of the noise, and the draws that share them. The error bar counts such groups.
ORBITS, GROUP = 400, 8
# Periods are drawn from a histogram of the hints with so many bins, and this often from the prior.
PERIOD_BINS, PRIOR_PERIODS = 300, 0.3
# In m/s: about the largest K of a weak planet.
WEAK = 3.0
# The noise is drawn about the hints, within this share of their scatter, and this often from the prior.
BANDWIDTH, PRIOR_SHARE = 0.45, 0.02
# The rotation has narrow modes, so its width is a share of its prior instead.
ROTATION_WIDTH = 0.008
NOISE = ["jitter", "activity_amplitude", "rotation", "decay", "smoothness"]

random = np.random.default_rng(1)


def log_uniform(share: Array, low: float, high: float) -> Array:
    return np.asarray(low * (high / low) ** share)


def covariance(lags: Array, sigmas: Array, unit: Array) -> Array:
    jitter, amplitude = 100 ** unit[:2] - 1
    rotation, smoothness = log_uniform(unit[2], 2, 200), log_uniform(unit[4], 0.1, 1)
    decay, turning, f = rotation * log_uniform(unit[3], 0.5, 10), 2 * np.pi / rotation, 0.25 / smoothness**2
    kernel = (1 + np.sqrt(3) * lags / decay) * np.exp(-np.sqrt(3) * lags / decay)
    for share, w in (f, turning), (f * f / 4, 2 * turning):
        kernel += share * np.exp(-lags / decay) * (np.cos(w * lags) + np.sin(w * lags) / (w * decay))
    return np.asarray(amplitude**2 * kernel / (1 + f + f * f / 4) + np.diag(sigmas**2 + jitter**2))


def draw_shapes(times: Array, chances: Array) -> tuple[Array, Array]:
    """Each orbit's two columns, and its prior over its proposal. `chances` are for equal bins in ln P."""
    bins = random.choice(PERIOD_BINS, ORBITS, p=chances)
    periods = log_uniform((bins + random.random(ORBITS)) / PERIOD_BINS, *PERIODS)
    weights = 1 / (PERIOD_BINS * chances[bins])
    e = RAYLEIGH_SCALE * np.sqrt(-2 * np.log1p(random.random(ORBITS) * np.expm1(-0.5 / RAYLEIGH_SCALE**2)))
    mean = 2 * np.pi * ((times[:, None] / periods + random.random(ORBITS)) % 1)
    anomaly = np.full_like(mean, np.pi)
    for _ in range(10):
        anomaly -= (anomaly - e * np.sin(anomaly) - mean) / (1 - e * np.cos(anomaly))
    true = 2 * np.arctan2(np.sqrt(1 + e) * np.sin(anomaly / 2), np.sqrt(1 - e) * np.cos(anomaly / 2))
    return np.stack([np.cos(true) + e, np.sin(true)], axis=-1), weights


def draw_amplitudes(columns: Array, residuals: Array) -> tuple[Array, Array]:
    """From the prior, its weak end, or each orbit's own fit, widened. Also ln of prior over proposal."""
    precision = np.einsum("noa,nob->oab", columns, columns) + np.eye(2) / WEAK**2
    best = np.linalg.solve(precision, np.tensordot(residuals, columns, 1)[..., None])[..., 0]
    root = np.linalg.cholesky(2 * np.linalg.inv(precision))
    fitted = best + np.einsum("oab,ob->oa", root, random.normal(size=(ORBITS, 2)))
    kind, angle = random.integers(4, size=ORBITS), 2 * np.pi * random.random(ORBITS)
    size = (1 + np.where(kind == 0, MAX_AMPLITUDE, WEAK)) ** random.random(ORBITS) - 1
    pairs = np.where(kind[:, None] < 2, (size * [np.cos(angle), np.sin(angle)]).T, fitted)

    size, gap = np.hypot(*pairs.T), pairs - best
    prior, weak = (
        (size < top) / (2 * np.pi * size * (1 + size) * np.log1p(top)) for top in (MAX_AMPLITUDE, WEAK)
    )
    fit = np.exp(-0.25 * np.einsum("oa,oab,ob->o", gap, precision, gap)) / (2 * np.pi * np.linalg.det(root))
    return pairs, np.log(4 * prior / (prior + weak + 2 * fit))


def ln_evidences(data: Array, unit: Array, shapes: tuple[Array, Array]) -> list[float]:
    """Of 0, 1 and 2 planets, at one value of the noise."""
    (times, velocities, sigmas), rows = data, data.shape[1]
    factor = np.linalg.cholesky(covariance(np.abs(times[:, None] - times), sigmas, unit))
    plain = np.column_stack([np.ones(rows), velocities, shapes[0].reshape(rows, -1)])
    white = solve_triangular(factor, plain, lower=True)
    length = np.linalg.norm(white[:, 0])
    white -= np.outer(white[:, 0], white[:, 0] @ white / length**2)
    residuals, columns = white[:, 1], white[:, 2:].reshape(rows, ORBITS, 2)
    ln_norm = -np.log(np.diag(factor)).sum() - 0.5 * (rows - 1) * np.log(2 * np.pi)
    none = ln_norm - 0.5 * residuals @ residuals - np.log(2 * MAX_OFFSET * length)

    pairs, ln_ratios = draw_amplitudes(columns, residuals)
    signals = np.einsum("noa,oa->no", columns, pairs)
    products = signals.T @ signals
    alone = residuals @ signals - 0.5 * np.diag(products) + ln_ratios + np.log(shapes[1])
    together = (alone[:, None] + alone - products)[np.triu_indices(ORBITS, 1)]
    return [none, *(none + logsumexp(each) - np.log(each.size) for each in (alone, together))]


@dataclass(frozen=True)
class Proposal:
    """For the noise: the prior's unit cube, mixed with Gaussians about some points in it."""

    centres: Array
    widths: Array
    period_chances: Array

    def draw(self) -> tuple[Array, float]:
        near = random.choice(self.centres) + self.widths * random.normal(size=5)
        unit = random.random(5) if random.random() < PRIOR_SHARE else near
        bells = np.exp(-0.5 * (((unit - self.centres) / self.widths) ** 2).sum(axis=1)).mean()
        density = PRIOR_SHARE + (1 - PRIOR_SHARE) * bells / np.prod(np.sqrt(2 * np.pi) * self.widths)
        return unit, np.log(density)


def read_hints(run: Path) -> Proposal:
    posterior = json.loads(run.read_text())["results"][-1]["posterior"]
    quantities, draws = [column["quantity"] for column in posterior["columns"]], np.array(posterior["draws"])
    values = draws[:, [quantities.index(name) for name in NOISE]]
    low, high = np.array([1, 1, 2, 0.5, 0.1]), np.array([100, 100, 200, 10, 1])
    centres = np.log((values + np.array([1, 1, 0, 0, 0])) / low) / np.log(high / low)
    widths = BANDWIDTH * centres.std(axis=0)
    widths[NOISE.index("rotation")] = ROTATION_WIDTH
    periods = draws[:, [quantity == "period" for quantity in quantities]]
    counts, _ = np.histogram(periods, np.geomspace(*PERIODS, PERIOD_BINS + 1))
    return Proposal(
        centres, widths, PRIOR_PERIODS / PERIOD_BINS + (1 - PRIOR_PERIODS) * counts / counts.sum()
    )


def sample(data: Array, proposal: Proposal, groups: int) -> Array:
    """For each draw of the noise, its ln weight with 0, 1 and 2 planets."""
    ln_weights = np.full((groups, GROUP, 3), -np.inf)
    for group in ln_weights:
        shapes = draw_shapes(data[0], proposal.period_chances)
        for row in group:
            unit, ln_density = proposal.draw()
            if np.all((unit > 0) & (unit < 1)):
                row[:] = np.array(ln_evidences(data, unit, shapes)) - ln_density
    return ln_weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="columns of days, m/s and uncertainties")
    parser.add_argument(
        "run", type=Path, help="what `rv-evidence run DATA --noise activity --planets 2 --json` printed"
    )
    parser.add_argument("--groups", type=int, default=1200)
    arguments = parser.parse_args()
    ln_weights = sample(np.loadtxt(arguments.data, unpack=True), read_hints(arguments.run), arguments.groups)
    top = ln_weights.max(axis=(0, 1))
    means = np.exp(ln_weights - top).mean(axis=1)
    errors = means.std(axis=0) / means.mean(axis=0) / np.sqrt(arguments.groups)
    for planets, (ln_z, error) in enumerate(zip(top + np.log(means.mean(axis=0)), errors, strict=True)):
        print(f"{planets} planets: {ln_z / np.log(10):.3f} ± {error / np.log(10):.3f}")


if __name__ == "__main__":
    main()
