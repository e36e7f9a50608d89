#!/usr/bin/env python3
"""Runs another sampler on our model, on one core, and prints its median time and evidence as JSON."""

import os

# Before NumPy loads: every program in the comparison gets one core.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import json
import signal
import sys
import time
from collections.abc import Callable
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from statistics import median

import numpy as np

from model import Model
from noise import Activity, DenseKernel, DiagonalisedKernel
from samplers import SAMPLERS, SMOKE_DIVISOR

TIMED_POINTS, TIMED_BATCH = 2000, 100
DISTRIBUTIONS = {"nautilus": "nautilus-sampler"}

Figures = dict[str, float | None]


class OutOfTime(BaseException):
    """Not an `Exception`, which a peer might catch."""


def stop(_signal: int, _frame: object) -> None:
    raise OutOfTime


def sample(peer: str, model: Model, seed: int, divisor: int, limit: float) -> Figures:
    """A run that reaches the limit has no evidence, and its time is a lower bound."""
    import_module(peer)  # Loading takes seconds, and is no part of the race.
    started = time.process_time()
    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, limit)
    try:
        evidence = SAMPLERS[peer](model, seed, divisor)
    except OutOfTime:
        seconds = time.process_time() - started
        return {"cpu_seconds": seconds, "log10_z": None, "sigma": None, "evaluations": model.evaluations}
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return {
        "cpu_seconds": time.process_time() - started,
        "log10_z": evidence.ln_z / np.log(10),
        "sigma": None if evidence.ln_sigma is None else evidence.ln_sigma / np.log(10),
        "evaluations": evidence.evaluations,
    }


def time_likelihood(model: Model, seed: int) -> Figures:
    """Microseconds for each point: called alone, in batches, and of the noise's part alone."""
    points = model.from_unit(np.random.default_rng(seed).random((TIMED_POINTS, model.dimensions)))
    values, residuals = points[:, model.offset_index + 1 :], model.velocities - model.signal(points)

    def microseconds(call: Callable[[slice], object], batch: int) -> float:
        started = time.process_time()
        for start in range(0, TIMED_POINTS, batch):
            call(slice(start, start + batch))
        return 1e6 * (time.process_time() - started) / TIMED_POINTS

    return {
        "single_us": microseconds(lambda part: model.ln_likelihoods(points[part]), 1),
        "batched_us": microseconds(lambda part: model.ln_likelihoods(points[part]), TIMED_BATCH),
        "noise_us": microseconds(lambda part: model.noise.ln_likelihood(values[part], residuals[part]), 1),
    }


def summarise(runs: list[Figures]) -> dict[str, object]:
    """Each figure's median over the seeds, and its range."""
    summary: dict[str, object] = {}
    for name in runs[0]:
        if values := [value for run in runs if (value := run[name]) is not None]:
            summary |= {name: median(values), f"{name}_range": [min(values), max(values)]}
    return summary


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=[*SAMPLERS, "likelihood"], help="`likelihood` times the model alone")
    parser.add_argument("data", type=Path, help="columns of days, m/s and uncertainties, in order of time")
    parser.add_argument("planets", type=int, choices=range(9))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--smoke", action="store_true", help="a short run, only to see that the peer works")
    parser.add_argument("--limit", type=float, default=0, help="CPU seconds after which a seed is stopped")
    noise = parser.add_mutually_exclusive_group()
    noise.add_argument("--activity", action="store_true", help="fit the kernel, as noise=activity does")
    noise.add_argument("--dense", action="store_true", help="factorise the fixed kernel at each call")
    arguments = parser.parse_args()
    if not arguments.data.is_file():
        parser.error(f"there is no file {arguments.data}")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    peer = arguments.peer
    noise = Activity if arguments.activity else DenseKernel if arguments.dense else DiagonalisedKernel
    report: dict[str, object] = {
        "peer": peer if peer == "likelihood" else f"{peer} {version(DISTRIBUTIONS.get(peer, peer))}",
        "data": arguments.data.name,
        "planets": arguments.planets,
        "noise": "activity" if arguments.activity else "challenge",
        "seeds": arguments.seeds,
        "smoke": arguments.smoke,
    }
    if peer == "kima" and arguments.activity:
        report["note"] = "kima fits its own kernel under its own priors, so only its time can be compared"

    # The peers print as they work, kima from C++, so only a copy of the descriptor stays standard output.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as output:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        runs = []
        for seed in arguments.seeds:
            model = Model(arguments.data, arguments.planets, noise)
            divisor = SMOKE_DIVISOR if arguments.smoke else 1
            if peer == "likelihood":
                runs.append(time_likelihood(model, seed))
            else:
                runs.append(sample(peer, model, seed, divisor, arguments.limit))
        if peer != "likelihood":
            report["unfinished"] = sum(run["log10_z"] is None for run in runs)
        print(json.dumps(report | summarise(runs) | {"runs": runs}), file=output)


if __name__ == "__main__":
    main()
