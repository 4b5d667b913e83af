"""Times the allocation solver against quadprog and PIQP on one thread, interleaved."""

import argparse
import ctypes
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import piqp  # type: ignore[import-untyped,import-not-found,unused-ignore]
import quadprog  # type: ignore[import-untyped,import-not-found,unused-ignore]
from numpy.typing import NDArray

Array = NDArray[np.float64]
Solve = Callable[[], Array]
HEADER = """\
| Problem | Units | In use | firmwatt ms | quadprog ms | PIQP ms | Speed-up | KKT residual |
|---|---|---|---|---|---|---|---|"""


@dataclass
class Problem:
    name: str
    means: Array
    covariance: Array
    demand: float
    box: bool = False
    singular: bool = False


def factor_model(n: int, common: float, low: float) -> tuple[Array, Array]:
    """Ten factors, loaded from `low` to 1, explain about the share `common` of each variance."""
    random = np.random.default_rng(n)
    loadings = random.uniform(low, 1, (n, 10))
    loadings *= np.sqrt(common / np.mean(np.sum(loadings**2, axis=1)))
    deviations = random.uniform(1, 2, n)
    correlated = loadings @ loadings.T + (1 - common) * np.eye(n)
    return random.uniform(1, 2, n), correlated * np.outer(deviations, deviations)


def sample_covariance(covariance: Array, observations: int) -> Array:
    draws = np.random.default_rng(1).standard_normal((len(covariance), observations))
    series = np.linalg.cholesky(covariance) @ draws
    return np.asarray(series @ series.T / observations)


def or_library(path: Path) -> Problem:
    """Scaled to means and variances near 1, which the peers' absolute tolerances expect."""
    numbers = np.array(path.read_text().split(), dtype=np.float64)
    n = int(numbers[0])
    means, deviations = numbers[1 : 1 + 2 * n].reshape(n, 2).T
    rows, columns, values = numbers[1 + 2 * n :].reshape(-1, 3).T
    i, j = rows.astype(int) - 1, columns.astype(int) - 1
    correlations = np.zeros((n, n))
    correlations[i, j] = correlations[j, i] = values
    deviations = deviations / deviations.mean()
    covariance = correlations * np.outer(deviations, deviations)
    return Problem(f"OR-Library {path.stem}", means / means.max(), covariance, 0.5)


def problems() -> Iterator[Problem]:
    if folder := os.environ.get("FIRMWATT_DATA_DIR"):
        # The last is the largest: port5 has 225 assets.
        yield from map(or_library, sorted(Path(folder, "orlib").glob("port[0-9].txt"))[-1:])
    for n in (225, 1000):
        means, together = factor_model(n, 0.6, 0)
        _, mixed = factor_model(n, 0.6, -1)
        total = float(means.sum())
        yield Problem("moving together", means, together, 1.75)
        yield Problem("mixed signs, high demand", means, mixed, 1.8)
        yield Problem("mixed signs", means, mixed, 1.65)
        yield Problem("sampled, 2n observations", means, sample_covariance(mixed, 2 * n), 1.55)
        yield Problem("box, moving together", means, together, 0.7 * total, box=True)
        yield Problem("box, mixed signs", means, mixed, 0.6 * total, box=True)
        short = sample_covariance(together, n // 2)
        yield Problem("singular, n/2 observations", means, short, 1.75, singular=True)


def load_bridge(build: Path, folder: str) -> ctypes.CDLL:
    here = Path(__file__).resolve().parent
    archive = build / "engine" / "libfirmwatt.a"
    if not archive.exists():
        sys.exit(f"{archive} is missing; build the target firmwatt first")
    library = Path(folder, "bridge.so")
    command = [os.environ.get("CXX", "c++"), "-std=c++20", "-O2", "-fPIC", "-shared", "-fopenmp"]
    command += [f"-I{here.parents[1]}", f"-I{here.parents[1] / 'engine' / 'include'}"]
    command += [
        str(here / "solver_bridge.cpp"),
        str(archive),
        "-ltomlplusplus",
        "-lfmt",
        "-ltbb",
        "-fopenmp",
    ]
    subprocess.run([*command, "-o", str(library)], check=True)
    bridge = ctypes.CDLL(str(library))
    pointer = ctypes.c_void_p
    bridge.new_problem.restype = pointer
    bridge.new_problem.argtypes = [
        ctypes.c_size_t,
        pointer,
        pointer,
        ctypes.c_double,
        ctypes.c_bool,
    ]
    bridge.delete_problem.argtypes = [pointer]
    bridge.solve.restype = ctypes.c_double
    bridge.solve.argtypes = [pointer, pointer]
    return bridge


def with_quadprog(problem: Problem) -> Solve:
    n = len(problem.means)
    if problem.box:
        rows = np.vstack([problem.means, np.eye(n), -np.eye(n)])
        limits = np.r_[problem.demand, np.zeros(n), -np.ones(n)]
    else:
        rows = np.vstack([np.ones(n), problem.means, np.eye(n)])
        limits = np.r_[1, problem.demand, np.zeros(n)]
    linear, equalities = np.zeros(n), 0 if problem.box else 1
    return lambda: np.asarray(
        quadprog.solve_qp(problem.covariance.T, linear, rows.T, limits, equalities)[0]
    )


def with_piqp(problem: Problem) -> Solve:
    """The dense solver with its default tolerances, and the bounds given as bounds."""
    n = len(problem.means)
    data = {
        "P": np.asfortranarray(problem.covariance),
        "c": np.zeros(n),
        "G": np.asfortranarray(problem.means[None, :]),
        "h_l": np.array([problem.demand]),
        "x_l": np.zeros(n),
    }
    if problem.box:
        data["x_u"] = np.ones(n)
    else:
        data |= {"A": np.ones((1, n), order="F"), "b": np.ones(1)}

    def solve() -> Array:
        solver = piqp.DenseSolver()
        solver.setup(**data)
        solver.solve()
        return np.array(solver.result.x)

    return solve


def check(problem: Problem, answers: dict[str, Array]) -> None:
    """Each answer is feasible and reaches the least variance found. PIQP stops near 1e-8."""
    variances = {name: x @ problem.covariance @ x for name, x in answers.items()}
    for name, x in answers.items():
        violation = max(
            -x.min(),
            x.max() - 1,
            1 - problem.means @ x / problem.demand,
            0 if problem.box else abs(x.sum() - 1),
        )
        excess = variances[name] / variances.get("quadprog", min(variances.values())) - 1
        exact = name != "PIQP" and not problem.singular
        if not (violation < 1e-8 and abs(excess) < (1e-10 if exact else 1e-4)):
            sys.exit(f"{name} is wrong on {problem.name}: {violation=:.2g}, {excess=:.2g}")


def milliseconds(solve: Solve) -> float:
    """Processor time, so that waiting for a busy core is not counted against the slower."""
    start = time.process_time()
    solve()
    return 1e3 * (time.process_time() - start)


def compare(bridge: ctypes.CDLL, problem: Problem, rounds: int, as_json: bool) -> str:
    n = len(problem.means)
    stored = bridge.new_problem(
        n, problem.means.ctypes.data, problem.covariance.ctypes.data, problem.demand, problem.box
    )
    weights = np.empty(n)
    address = weights.ctypes.data
    residual = bridge.solve(stored, address)

    def ours() -> Array:
        bridge.solve(stored, address)
        return weights

    solvers = {"firmwatt": ours, "PIQP": with_piqp(problem)}
    if not problem.singular:  # quadprog needs a positive definite matrix.
        solvers["quadprog"] = with_quadprog(problem)
    check(problem, {name: solve() for name, solve in solvers.items()})
    times: dict[str, list[float]] = {name: [] for name in solvers}
    for _ in range(rounds * (5 if n < 500 else 1)):
        for name, solve in solvers.items():
            times[name].append(milliseconds(solve))
    bridge.delete_problem(stored)
    if as_json:
        return json.dumps({"name": problem.name, "units": n, "milliseconds": times})
    medians = {name: statistics.median(values) for name, values in times.items()}
    shown = [f"{medians[x]:.4g}" if x in medians else "-" for x in ("firmwatt", "quadprog", "PIQP")]
    own = medians.pop("firmwatt")
    cells = [problem.name, n, np.count_nonzero(weights), *shown]
    cells += [f"{min(medians.values()) / own:.1f}", f"{residual:.0e}"]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"), help="a Release build folder")
    parser.add_argument("--rounds", type=int, default=5, help="five times as many below 500 units")
    parser.add_argument("--json", action="store_true", help="print all times, a line per problem")
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error(f"--rounds is {arguments.rounds}; it must be at least 1")
    if os.environ.get("OPENBLAS_NUM_THREADS") != "1":
        # NumPy's idle threads would spin beside the timed code.
        one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | one_thread)
    with tempfile.TemporaryDirectory() as folder:
        bridge = load_bridge(arguments.build, folder)
        if not arguments.json:
            print(HEADER)
        for problem in problems():
            print(compare(bridge, problem, arguments.rounds, arguments.json), flush=True)


if __name__ == "__main__":
    main()
