"""Each peer, set up as its manual advises for an evidence in a dozen dimensions with many modes."""

import contextlib
import tempfile
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import noise
from model import MAX_AMPLITUDE, MAX_OFFSET, PERIODS, RAYLEIGH_SCALE, Model

# Twice dynesty's default: its manual asks for more live points where there are many modes.
DYNESTY_LIVE_POINTS = 1000
# Walkers that UltraNest moves together, so that the likelihood is called in batches.
ULTRANEST_POPULATION = 40
# kima has no rule for stopping. dynesty takes about a million steps, and a short run errs in its favour.
KIMA_SAVES, KIMA_STEPS_PER_SAVE = 10_000, 100
# A smoke test gives each peer this many times less work. Its evidences mean little.
SMOKE_DIVISOR = 20


@dataclass(frozen=True)
class Evidence:
    ln_z: float
    ln_sigma: float | None
    evaluations: int


def run_dynesty(model: Model, seed: int, divisor: int) -> Evidence:
    from dynesty import NestedSampler

    sampler = NestedSampler(
        model.ln_likelihood,
        model.from_unit,
        model.dimensions,
        nlive=DYNESTY_LIVE_POINTS // divisor,
        periodic=model.angles or None,
        rstate=np.random.default_rng(seed),
    )
    sampler.run_nested(print_progress=False)
    return Evidence(sampler.results["logz"][-1], sampler.results["logzerr"][-1], model.evaluations)


def run_nautilus(model: Model, seed: int, divisor: int) -> Evidence:
    from nautilus import Sampler

    default_live_points, default_effective_size = 2000, 10_000
    sampler = Sampler(
        model.from_unit,
        model.ln_likelihoods,
        n_dim=model.dimensions,
        n_live=default_live_points // divisor,
        periodic=np.array(model.angles) if model.angles else None,
        vectorized=True,
        seed=seed,
    )
    # Its manual advises discarding the exploration for results that are to be published.
    sampler.run(n_eff=default_effective_size // divisor, discard_exploration=True)
    return Evidence(sampler.log_z, 1 / np.sqrt(sampler.n_eff), model.evaluations)


def run_ultranest(model: Model, seed: int, divisor: int) -> Evidence:
    from ultranest import ReactiveNestedSampler, popstepsampler

    np.random.seed(seed)  # noqa: NPY002 (UltraNest draws from NumPy's global generator)
    default_live_points, fewest_live_points = 400, 64
    names = [str(axis) for axis in range(model.dimensions)]
    sampler = ReactiveNestedSampler(names, model.ln_likelihoods, model.from_unit, vectorized=True)
    sampler.stepsampler = popstepsampler.PopulationSimpleSliceSampler(
        ULTRANEST_POPULATION, 2 * model.dimensions, popstepsampler.generate_mixture_random_direction
    )
    result = sampler.run(
        min_num_live_points=max(default_live_points // divisor, fewest_live_points),
        max_num_improvement_loops=0,
        show_status=False,
        viz_callback=False,
    )
    return Evidence(result["logz"], result["logzerr"], model.evaluations)


def run_kima(model: Model, seed: int, divisor: int) -> Evidence:
    """With `activity`, kima fits its own quasi-periodic kernel under its own priors: another model."""
    import kima
    from kima.distributions import Fixed, LogUniform, ModifiedLogUniform, TruncatedRayleigh, Uniform

    data = kima.RVData(str(model.data.resolve()), units="ms")
    # kima writes its chains into the working directory.
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        fit = kima.GPmodel(fix=True, npmax=model.planets, data=data)
        fit.Cprior = Uniform(-MAX_OFFSET, MAX_OFFSET)
        fit.Jprior = ModifiedLogUniform(1, noise.MAX_JITTER)
        fit.conditional.Pprior = LogUniform(*PERIODS)
        fit.conditional.Kprior = ModifiedLogUniform(1, MAX_AMPLITUDE)
        fit.conditional.eprior = TruncatedRayleigh(RAYLEIGH_SCALE, 0, 1)
        if not isinstance(model.noise, noise.Activity):
            fit.eta1_prior = Fixed(noise.AMPLITUDE)
            fit.eta2_prior = Fixed(noise.DECAY)
            fit.eta3_prior = Fixed(noise.ROTATION)
            # Its exponent is −2 sin² / η₄², where ours is −sin² / (2 λp²).
            fit.eta4_prior = Fixed(2 * noise.SMOOTHNESS)
        saves = KIMA_SAVES // divisor**2
        kima.run(fit, steps=saves, save_interval=KIMA_STEPS_PER_SAVE, num_threads=1, seed=seed)
        return Evidence(kima.load_results(fit).evidence, None, saves * KIMA_STEPS_PER_SAVE)


SAMPLERS: dict[str, Callable[[Model, int, int], Evidence]] = {
    "dynesty": run_dynesty,
    "kima": run_kima,
    "nautilus": run_nautilus,
    "ultranest": run_ultranest,
}
