"""Each function measures one group of rows of the table that scripts/peers prints."""

import importlib
import itertools
import json
import math
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from allocate_numpy import portfolio_figures
from contenders import FOLDER, HERE, NATIVE, Session, cost_of, peer_flags
from outage_numba import outage
from scenario import DEMAND, DTYPES, FOUR_PLANTS, RESERVE_ENERGY, STEPS, check_estimate
from timing import (
    CORES,
    PATH_MULTIPLE,
    Contender,
    Row,
    Samples,
    by_median,
    finish,
    interleave,
    medians_text,
    on_cores,
    ratios,
    sized,
    start,
)


def race(session: Session, contenders: dict[str, Contender], steps: int = STEPS) -> Samples:
    runs = {name: sized(run, steps, session.seconds) for name, run in contenders.items()}
    return interleave(runs, session.rounds)


def ratio_row(measure: str, samples: Samples, above: str, below: str) -> Row:
    detail = medians_text({name: samples[name] for name in (below, above)}, "ns")
    return Row(measure, ratios(samples, above, below), detail=detail, samples=samples)


def yardstick(session: Session) -> Iterator[Row]:
    cases: list[tuple[str, dict[str, Any], str]] = [
        ("hedge f64 against the yardstick", {}, "native"),
        ("hedge f64 against the yardstick, both on AVX2", {"isa": "avx2"}, "AVX2"),
    ]
    builds = {"native": NATIVE}
    if "avx2" in Path("/proc/cpuinfo").read_text().split():
        builds["AVX2"] = ["-march=x86-64-v3"]
    for measure, flags, build in cases:
        if session.yardstick is None:
            yield Row(measure, [], detail="give --yardstick FILE.cpp")
        elif build not in builds:
            yield Row(measure, [], detail="this CPU lacks AVX2")
        else:
            peer = session.compiled(
                f"yardstick {build}", session.yardstick, [*builds[build], "-lmvec"]
            )
            ours = partial(session.our_hedge, **flags)
            samples = race(session, {"firmwatt": ours, "yardstick": peer})
            yield ratio_row(measure, samples, "yardstick", "firmwatt")


def hedge(session: Session) -> Iterator[Row]:
    for precision in DTYPES:
        ours: dict[str, Contender] = {"firmwatt": partial(session.our_hedge, precision=precision)}
        samples = race(session, ours | session.hedge_peers(precision))
        session.hedge_costs[precision] = samples
        fastest = next(name for name in by_median(samples) if name != "firmwatt")
        measure = f"hedge {precision} against the fastest peer"
        yield ratio_row(measure, samples, fastest, "firmwatt")


def plants(session: Session) -> Iterator[Row]:
    for precision in DTYPES:
        one = partial(session.our_hedge, precision=precision)
        source, flags = HERE / "plants_simd.cpp", peer_flags(precision)
        contenders: dict[str, Contender] = {
            "one plant": one,
            "four plants": partial(one, law=FOUR_PLANTS, plant_count=4, correlation=0.5),
            "OpenMP SIMD": session.compiled(f"plants {precision}", source, flags, FOUR_PLANTS),
        }
        samples = race(session, contenders)
        yield ratio_row(
            f"four plants' time over one's, {precision}", samples, "four plants", "one plant"
        )
        yield ratio_row(
            f"four plants {precision} against OpenMP SIMD", samples, "OpenMP SIMD", "four plants"
        )


def reserve(session: Session) -> Iterator[Row]:
    def cost(study: str, precision: str, paths: int) -> float:
        return cost_of(session.run(study, paths=paths, precision=precision))

    for precision in DTYPES:
        contenders: dict[str, Contender] = {
            study: partial(cost, study, precision) for study in ("hedge", "reserve")
        }
        contenders["OpenMP SIMD"] = session.compiled(
            f"reserve {precision}", HERE / "reserve_simd.cpp", peer_flags(precision), RESERVE_ENERGY
        )
        samples = race(session, contenders)
        measure = f"reserve time over hedge time, {precision}"
        yield ratio_row(measure, samples, "reserve", "hedge")
        measure = f"reserve {precision} against OpenMP SIMD"
        yield ratio_row(measure, samples, "OpenMP SIMD", "reserve")


def shortfall(session: Session) -> Iterator[Row]:
    """The time to a relative error of 1%, scaled from each run's own error and time."""
    peer = importlib.import_module("shortfall_openturns")
    level, chance = 3.0, 8.78e-7
    seeds = itertools.count(1)

    def scaled(who: str, value: float, std_error: float, seconds: float) -> float:
        # Subset sampling's own error leaves out how its levels depend on each other.
        check_estimate(f"{who}: the chance", value, chance, max(std_error, 0.01 * chance) * 2)
        return seconds * (std_error / value / 0.01) ** 2

    def ours() -> float:
        flags = {"importance": "true", "shortfall_above": level, "paths": 200_000}
        document = session.run("hedge", seed=next(seeds), **flags)
        found = document["results"]["shortfall_above"]
        return scaled("firmwatt", found["value"], found["std_error"], document["run"]["seconds"])

    def theirs() -> float:
        return scaled("OpenTURNS", *peer.chance_of_shortfall(level, next(seeds)))

    samples = interleave({"firmwatt": ours, "OpenTURNS": theirs}, math.ceil(session.rounds / 3))
    measure = "a chance of 1e-6 to 1%, against OpenTURNS' subset sampling"
    leads = ratios(samples, "OpenTURNS", "firmwatt")
    yield Row(measure, leads, detail=medians_text(samples, "s"), samples=samples)


def allocation_contenders(session: Session, units: int, precision: str) -> dict[str, Contender]:
    """Both draw the same units, whose covariance has no structure, for the same portfolios."""
    random = np.random.default_rng(units)
    means = np.linspace(20, 40, units)
    loadings = random.uniform(0, 1, (units, units))
    covariance = np.cov(loadings) * 100 + np.diag(means / 4)
    config = FOLDER / f"units-{units}.toml"
    config.write_text(f"means = {means.tolist()}\ncovariance = {covariance.tolist()}\n")
    ours = partial(session.run, "allocate", config=config, precision=precision)
    solved = ours(paths=0)["results"]
    weights = np.array([solved["weights"], *(rival["weights"] for rival in solved["rivals"])])

    def check(who: str, paths: int, figures: Any) -> None:
        for w, (mean, variance, shortfall) in zip(weights, figures, strict=True):
            law = statistics.NormalDist(w @ means, math.sqrt(w @ covariance @ w))
            chance, root = law.cdf(DEMAND), math.sqrt(paths)
            of_chance = math.sqrt(chance * (1 - chance)) / root + 1 / paths
            of_variance = law.variance * math.sqrt(2) / root
            check_estimate(f"{who}: a mean", mean, law.mean, law.stdev / root)
            check_estimate(f"{who}: a variance", variance, law.variance, of_variance)
            check_estimate(f"{who}: a shortfall probability", shortfall, chance, of_chance)

    def with_firmwatt(paths: int) -> float:
        document = ours(paths=paths)
        portfolios = [document["results"]["simulated"], *document["results"]["rivals"]]
        keys = ("mean", "variance", "shortfall_probability")
        check("firmwatt", paths, [[p[key]["value"] for key in keys] for p in portfolios])
        return cost_of(document)

    def with_numpy(paths: int) -> float:
        begin = time.perf_counter()
        figures = portfolio_figures(paths, means, covariance, weights, DEMAND, DTYPES[precision])
        seconds = time.perf_counter() - begin
        check("NumPy", paths, zip(*figures, strict=True))
        return 1e9 * seconds / (paths * units)

    return {"firmwatt": with_firmwatt, "NumPy": with_numpy}


def allocate(session: Session) -> Iterator[Row]:
    for units in (4, 64):
        for precision in DTYPES:
            samples = race(session, allocation_contenders(session, units, precision), units)
            measure = f"allocation sampling against NumPy, {units} units, {precision}"
            yield ratio_row(measure, samples, "NumPy", "firmwatt")


def solver(session: Session) -> Iterator[Row]:
    """For each size, the problem on which firmwatt's lead is least."""
    options = [f"--build={session.build}", f"--rounds={math.ceil(session.rounds / 3)}", "--json"]
    lines = finish(start([sys.executable, HERE / "solver.py", *options]))[0].splitlines()
    problems = [json.loads(line) for line in lines]
    for units in (225, 1000):
        rows = []
        for problem in (p for p in problems if p["units"] == units):
            samples = problem["milliseconds"]
            peer = next(name for name in by_median(samples) if name != "firmwatt")
            times = medians_text({name: samples[name] for name in ("firmwatt", peer)}, "ms")
            measure = f"solver against the faster peer, {units} units, worst problem"
            leads = ratios(samples, peer, "firmwatt")
            detail = f"{problem['name']}: {times}"
            rows.append(Row(measure, leads, detail=detail, samples=samples))
        yield min(rows, key=lambda row: statistics.median(row.ratios))


def threads(session: Session) -> Iterator[Row]:
    def together(backend: str, paths: int) -> float:
        with on_cores(CORES[-2:]):
            return cost_of(session.run("hedge", paths=2 * paths, threads=2, backend=backend))

    def apart(backend: str, paths: int) -> float:
        processes = []
        for core in CORES[-2:]:
            with on_cores([core]):
                processes.append(start(session.command("hedge", paths=paths, backend=backend)))
        return 1 / sum(1 / cost_of(json.loads(finish(process)[0])) for process in processes)

    for backend in ("openmp", "tbb"):
        measure = f"two threads against two processes, {backend}"
        if len(CORES) < 2:
            yield Row(measure, [], "{:.1%}", "this machine has one core")
            continue
        # Long enough that the two processes overlap for nearly all of their time.
        paths = round(4e9 * session.seconds / (STEPS * session.our_hedge(4 * PATH_MULTIPLE)))
        runs: dict[str, Callable[[], float]] = {
            "threads": partial(together, backend, paths),
            "processes": partial(apart, backend, paths),
        }
        samples = interleave(runs, session.rounds)
        shares = ratios(samples, "processes", "threads")
        yield Row(measure, shares, "{:.1%}", medians_text(samples, "ns"), samples)


def flat_row(measure: str, samples: Samples) -> Row:
    cheapest, *_, dearest = by_median(samples)
    excess = [ratio - 1 for ratio in ratios(samples, dearest, cheapest)]
    return Row(measure, excess, "{:.1%}", medians_text(samples, "ns"), samples)


def paths(session: Session) -> Iterator[Row]:
    def cost(count: int) -> float:
        # Short runs are repeated, so that they too meet their share of disturbances.
        return statistics.mean(session.our_hedge(count) for _ in range(max(1, 3_000_000 // count)))

    runs: dict[str, Callable[[], float]] = {f"1e{k}:": partial(cost, 10**k) for k in range(5, 9)}
    samples = interleave(runs, math.ceil(session.rounds / 3))
    yield flat_row("hedge cost per path-step from 1e5 to 1e8 paths", samples)


def steps(session: Session) -> Iterator[Row]:
    def cost(study: str, count: int) -> float:
        return cost_of(session.run(study, steps=count, paths=300_000_000 // count))

    for study in ("hedge", "reserve"):
        runs: dict[str, Callable[[], float]] = {
            f"{count}:": partial(cost, study, count) for count in (30, 300, 3000, 30000)
        }
        samples = interleave(runs, session.rounds)
        yield flat_row(f"{study} cost per path-step from 30 to 30,000 steps", samples)


def startup(session: Session) -> Iterator[Row]:
    def milliseconds(study: str) -> float:
        begin = time.perf_counter()
        finish(start([session.build / "firmwatt", study, "--paths=1000"]))
        return 1e3 * (time.perf_counter() - begin)

    runs: dict[str, Callable[[], float]] = {
        study: partial(milliseconds, study) for study in ("hedge", "reserve", "allocate")
    }
    with on_cores(CORES):
        samples = interleave(runs, 5 * session.rounds)
    slowest = samples[by_median(samples)[-1]]
    measure = "a whole run of 1,000 paths, start to exit, slowest study"
    yield Row(measure, slowest, "{:.3g} ms", medians_text(samples, "ms"), samples)


GROUPS = {
    group.__name__: group
    for group in (
        yardstick,
        hedge,
        plants,
        reserve,
        shortfall,
        outage,
        allocate,
        solver,
        threads,
        paths,
        steps,
        startup,
    )
}
