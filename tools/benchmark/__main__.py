"""Measure megha beside the general solvers, and rebuild the benchmark page from the results."""

import argparse
import configparser
import json
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from importlib.metadata import version
from pathlib import Path

from tools.benchmark.families import EXACT, GROWN, HUGE, LARGE
from tools.benchmark.trial import Row, records
from tools.notebooks import ROOT, refresh

SETTINGS = configparser.ConfigParser()
SETTINGS.read(ROOT / "settings.ini")
BENCHMARK = SETTINGS["benchmark"]
PROOF_SECONDS = BENCHMARK.getfloat("proof_seconds", 0)
# Peers that use one core run two at a time. CP-SAT uses both.
HEATS = [
    ["toulbar2", "highs-pairs"],
    ["cpsat-pairs"],
    ["toulbar2-linear", "highs-compact"],
    ["cpsat-compact"],
]


def trial(solver: str, name: str, seed: int, limit: float, **environment: str) -> Row:
    """One measurement. A peer that crashes or overruns its limit by five seconds has found nothing."""
    command = [sys.executable, "-m", "tools.benchmark.trial", solver, name, str(seed), str(limit)]
    ours = solver.startswith(("megha", "annealing"))
    row: Row = {"solver": solver, "instance": name, "seed": seed, "limit": round(limit, 3)}
    try:
        output = subprocess.check_output(
            command, cwd=ROOT, env=os.environ | environment, text=True, timeout=None if ours else limit + 5
        )
        row |= json.loads(output.splitlines()[-1])
    except subprocess.SubprocessError as failure:
        if ours:
            raise
        row |= {"envy": None, "bound": 0, "seconds": limit, "failure": type(failure).__name__}
    row = {key: round(value, 4) if isinstance(value, float) else value for key, value in row.items()}
    row["proved"] = row["envy"] is not None and row["bound"] >= row["envy"]
    print(json.dumps(row), flush=True)
    return row


def side_by_side(trials: list[tuple[str, str, int, float]]) -> list[Row]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda arguments: trial(*arguments), trials))


def race(name: str, seed: int) -> list[Row]:
    """Only the fastest peer counts, so each gets no longer than the best proof so far."""
    rows, limit = list[Row](), PROOF_SECONDS
    for heat in HEATS:
        rows += side_by_side([(peer, name, seed, limit) for peer in heat])
        limit = min([limit, *(row["seconds"] + 0.05 for row in rows if row["proved"])])
    winner = min((row for row in rows if row["proved"]), key=lambda row: row["seconds"], default=None)
    if winner and not winner["solver"].startswith("cpsat"):  # time it again with the machine to itself
        rows.append(trial(winner["solver"], name, seed, PROOF_SECONDS))
    return rows


def proof(seeds: range) -> Iterator[Row]:
    for name in EXACT:
        for seed in seeds:
            yield trial("megha-warm", name, seed, PROOF_SECONDS)
            yield from race(name, seed)


def quality(seeds: range) -> Iterator[Row]:
    yield from side_by_side([("annealing", name, seed, 0) for name in LARGE for seed in seeds])
    for name in LARGE:
        yield from (trial("megha", name, seed, 10) for seed in seeds)
        yield from (trial("megha-warm", name, 0, limit) for limit in (0.3, 1, 3))
        yield from side_by_side([(peer, name, 0, 10) for peer in ("toulbar2", "highs-compact")])
        yield trial("cpsat-compact", name, 0, 10)


def published(seeds: range) -> Iterator[Row]:
    if not os.environ.get("MEGHA_SHARED"):
        print("Skipping the published graphs: MEGHA_SHARED does not name the folder of reference data.")
        return
    runs = [(name, record, seed) for seed in seeds for name, record in records().items()]

    def on_one_core(core: int) -> list[Row]:
        return [
            trial("megha", f"record:{name}", seed, 60, BENCHMARK_CORE=str(core))
            | {"published": int(record["value"]), "problem": record["problem"]}
            for name, record, seed in runs[core::2]
        ]

    with ThreadPoolExecutor(2) as pool:
        rows = [row for half in pool.map(on_one_core, range(2)) for row in half]
    yield from sorted(rows, key=lambda row: (row["problem"], row["instance"], row["seed"]))


def growth(seeds: range) -> Iterator[Row]:
    yield from (trial("megha", name, 0, PROOF_SECONDS) for name in GROWN)
    yield from (trial("megha", name, seed, 60) for name in HUGE for seed in seeds)


def start_up(seeds: range) -> Iterator[Row]:
    for name in ("karate-34-4types", "cover8-200-4types", "random-13-distinct", "random-24-identical"):
        with tempfile.TemporaryDirectory() as cache:
            yield from (
                trial(solver, name, 0, 60, NUMBA_CACHE_DIR=cache) for solver in ("megha-cold", "megha")
            )
    code = "import time; began = time.perf_counter(); import megha; print(time.perf_counter() - began)"
    for _ in seeds:
        yield {
            "solver": "import",
            "seconds": round(float(subprocess.check_output([sys.executable, "-c", code])), 3),
        }
    yield from (trial("megha-interrupted", name, 0, 4) for name in LARGE)


SECTIONS: dict[str, Callable[[range], Iterator[Row]]] = {
    section.__name__: section for section in (proof, quality, published, growth, start_up)
}


def setting() -> Row:
    described = Path("/proc/cpuinfo").read_text().splitlines() if sys.platform == "linux" else []
    models = [line.partition(": ")[2] for line in described if line.startswith("model name")]
    versions = {name: version(name) for name in ("numba", "scipy", "ortools", "pytoulbar2")}
    processor = models[0] if models else platform.processor()
    return {
        "date": str(date.today()),
        "processor": processor,
        "cores": os.cpu_count(),
        "python": platform.python_version(),
    } | versions


def compile_everything() -> None:
    for name in [*LARGE, "random-240-identical", "tree-800-5types"]:
        trial("megha", name, 0, 20)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python tools/run.py benchmark", description=__doc__)
    parser.add_argument(
        "--only", nargs="+", choices=SECTIONS, default=list(SECTIONS), help="sections to measure again"
    )
    parser.add_argument("--seeds", type=int, default=BENCHMARK.getint("seeds"))
    arguments, path = parser.parse_args(), ROOT / BENCHMARK["results"]
    results = json.loads(path.read_text()) if path.exists() else {}
    if {"quality", "published", "growth"} & set(arguments.only):
        compile_everything()
    for section in arguments.only:
        if rows := list(SECTIONS[section](range(arguments.seeds))):
            results[section] = {"setting": setting(), "rows": rows}
            path.write_text(
                json.dumps(results).replace('{"solver"', '\n{"solver"').replace(" \n", "\n") + "\n"
            )
    if set(results) == set(SECTIONS):
        refresh(ROOT / BENCHMARK["page"])


if __name__ == "__main__":
    main()
