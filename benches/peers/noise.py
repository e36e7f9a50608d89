"""The noise models of docs/model.md, each computed as fast as Python's own tools allow."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cholesky, solve_triangular

Array = NDArray[np.float64]

LN_TAU = float(np.log(2 * np.pi))
MAX_JITTER = 99.0
MAX_ACTIVITY = 99.0
# The paper's kernel, in m/s and days.
AMPLITUDE, DECAY, SMOOTHNESS, ROTATION = 3**0.5, 50.0, 0.5, 20.0


def log_uniform(share: Array, low: float, high: float) -> Array:
    return np.asarray(low * np.exp(share * np.log(high / low)))


def modified_jeffreys(share: Array, maximum: float) -> Array:
    """The quantile of a density proportional to 1 / (x + 1)."""
    return log_uniform(share, 1.0, maximum + 1.0) - 1.0


class Noise(Protocol):
    """Arrays have one row for each point of a batch."""

    dimensions: int

    def from_unit(self, unit: Array) -> Array: ...

    def ln_likelihood(self, values: Array, residuals: Array) -> Array: ...


class DenseKernel:
    """The paper's kernel and a jitter, factorised at each call as RV packages do."""

    dimensions = 1

    def __init__(self, times: Array, sigmas: Array) -> None:
        lags = np.subtract.outer(times, times)
        exponent = (np.sin(np.pi * lags / ROTATION) / SMOOTHNESS) ** 2 + (lags / DECAY) ** 2
        self.covariance = AMPLITUDE**2 * np.exp(-exponent / 2) + np.diag(sigmas**2)

    def from_unit(self, unit: Array) -> Array:
        return modified_jeffreys(unit, MAX_JITTER)

    def ln_likelihood(self, values: Array, residuals: Array) -> Array:
        result = np.empty(len(values))
        for point, (jitter,) in enumerate(values):
            covariance = self.covariance.copy()
            covariance[np.diag_indices_from(covariance)] += jitter**2
            factor = cholesky(covariance, lower=True, overwrite_a=True, check_finite=False)
            white = solve_triangular(factor, residuals[point], lower=True, check_finite=False)
            result[point] = -(white @ white + len(white) * LN_TAU) / 2 - np.log(factor.diagonal()).sum()
        return result


class DiagonalisedKernel(DenseKernel):
    """The same model. A jitter only shifts the eigenvalues, so one decomposition serves every call."""

    def __init__(self, times: Array, sigmas: Array) -> None:
        super().__init__(times, sigmas)
        self.eigenvalues, self.eigenvectors = np.linalg.eigh(self.covariance)

    def ln_likelihood(self, values: Array, residuals: Array) -> Array:
        variances = self.eigenvalues + values**2
        terms = np.square(residuals @ self.eigenvectors) / variances + np.log(variances) + LN_TAU
        return np.asarray(-terms.sum(axis=1) / 2)


class Activity:
    """`noise=activity` through S+LEAF. The values are jitter, amplitude, rotation, decay and smoothness."""

    dimensions = 5
    NAMES = ("jitter.sig", "star.sig", "star.P", "star.rho", "star.eta")

    def __init__(self, times: Array, sigmas: Array) -> None:
        from spleaf import cov, term

        star = term.MEPKernel(AMPLITUDE, ROTATION, DECAY, SMOOTHNESS)
        self.covariance = cov.Cov(times, measured=term.Error(sigmas), jitter=term.Jitter(1.0), star=star)

    def from_unit(self, unit: Array) -> Array:
        jitter, amplitude, rotation, decay, smoothness = unit.T
        rotation_days = log_uniform(rotation, 2.0, 200.0)
        return np.column_stack(
            [
                modified_jeffreys(jitter, MAX_JITTER),
                modified_jeffreys(amplitude, MAX_ACTIVITY),
                rotation_days,
                rotation_days * log_uniform(decay, 0.5, 10.0),
                log_uniform(smoothness, 0.1, 1.0),
            ]
        )

    def ln_likelihood(self, values: Array, residuals: Array) -> Array:
        result = np.empty(len(values))
        for point, row in enumerate(values):
            self.covariance.set_param(row, list(self.NAMES))
            result[point] = self.covariance.loglike(residuals[point])
        return result
