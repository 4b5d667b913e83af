"""firmwatt and its hedge peers, each built and wrapped so that every run checks its answer."""

import importlib
import json
import os
import platform
import sys
import time
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from scenario import DEMAND, DTYPES, ONE_PLANT, STEPS, ErrorLaw, PeerError, check_hedge
from timing import Contender, finish, start

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
FOLDER = ROOT / "build-peers"

IS_X86 = platform.machine() == "x86_64"
NATIVE = ["-march=native", "-mprefer-vector-width=512"] if IS_X86 else ["-mcpu=native"]


def peer_flags(precision: str) -> list[str]:
    return ["-std=c++20", *NATIVE, *(["-DSINGLE_PRECISION"] if precision == "f32" else [])]


def cost_of(document: Any) -> float:
    return 1e9 / float(document["run"]["path_steps_per_second"])


@dataclass
class Session:
    build: Path
    rounds: int
    seconds: float
    yardstick: Path | None
    slow_paths: dict[str, str] = field(default_factory=dict)
    hedge_costs: dict[str, dict[str, list[float]]] = field(default_factory=dict)

    def command(self, study: str, **flags: object) -> list[str]:
        words = [str(self.build / "firmwatt"), study, "--format=json", "--quiet"]
        return words + [
            f"--{name.replace('_', '-')}={value}"
            for name, value in ({"threads": 1} | flags).items()
        ]

    def run(self, study: str, **flags: object) -> Any:
        return json.loads(finish(start(self.command(study, **flags)))[0])

    def our_hedge(self, paths: int, law: ErrorLaw = ONE_PLANT, **flags: object) -> float:
        document = self.run("hedge", paths=paths, **flags)
        error = document["results"]["error"]
        check_hedge("firmwatt", paths, error["mean"]["value"], error["std"]["value"], law)
        return cost_of(document)

    def compiled(
        self, name: str, source: Path, flags: list[str], law: ErrorLaw = ONE_PLANT
    ) -> Contender:
        """The program takes a number of paths, and prints its cost and the error's mean and std."""
        program = FOLDER / "".join(c if c.isalnum() else "_" for c in name)
        compiler = os.environ.get("CXX", "g++")
        finish(start([compiler, "-Ofast", "-fopenmp", source, *flags, "-o", program]))

        def run(paths: int) -> float:
            out, err = finish(start([program, str(paths)]))
            try:
                cost, mean, std = map(float, out.split())
            except ValueError:
                raise PeerError(
                    f"{name} printed {out[:80]!r}, not its cost, mean and std"
                ) from None
            check_hedge(name, paths, mean, std, law)
            if err:
                self.slow_paths[name] = err.strip()
            return cost

        return run

    def hedge_peers(self, precision: str) -> dict[str, Contender]:
        common = peer_flags(precision)
        programs: dict[str, tuple[str, list[str]]]
        programs = {"plain C++": ("plain", []), "OpenMP SIMD": ("simd", [])}
        if IS_X86:
            lib = Path(sys.prefix, "lib")
            mkl = [f"-I{sys.prefix}/include", str(max(lib.glob("libmkl_rt.so*")))]
            programs["oneMKL"] = ("mkl", [*mkl, f"-Wl,-rpath,{lib}"])
        if precision == "f64":
            programs["QuantLib"] = ("quantlib", ["-lQuantLib"])
        peers = {
            name: self.compiled(f"{name} {precision}", HERE / f"hedge_{stem}.cpp", common + flags)
            for name, (stem, flags) in programs.items()
        }
        if b"_ZGV" not in (FOLDER / f"OpenMP_SIMD_{precision}").read_bytes():
            self.slow_paths["OpenMP SIMD"] = "this C library gave it no vector maths"
        for name in ("Numba", "JAX", "NumPy"):
            module = importlib.import_module(f"hedge_{name.lower()}")
            peers[name] = partial(interpreted, f"{name} {precision}", module, DTYPES[precision])
            if module.SLOW_PATH:
                self.slow_paths[name] = module.SLOW_PATH
        return peers


def interpreted(name: str, module: ModuleType, dtype: str, paths: int) -> float:
    begin = time.perf_counter()
    errors = module.errors(paths, dtype)
    mean, std = errors.mean(dtype=float), errors.std(dtype=float)
    seconds = time.perf_counter() - begin
    check_hedge(name, paths, DEMAND * mean, DEMAND * std)
    return 1e9 * seconds / (paths * STEPS)
