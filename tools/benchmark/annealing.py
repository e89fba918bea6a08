"""Plain simulated annealing, the reference for the large families. It shares no code with megha.

It swaps the houses of two agents drawn uniformly, and cools geometrically.
"""

from typing import Any

import networkx as nx
import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
STAGES = 1000  # the temperature is constant within a stage


def _walk(
    start: Array, neighbour: Array, values: Array, chosen: Array, temperatures: Array, swaps: int, seed: int
) -> None:
    np.random.seed(seed)  # noqa: NPY002 (compiled, so this is numba's generator)
    n = len(chosen)
    for temperature in temperatures:
        for _ in range(swaps):
            first, second = int(np.random.random() * n), int(np.random.random() * n)  # noqa: NPY002
            old, new = chosen[first], chosen[second]
            if old == new:
                continue
            change = 0.0
            for agent, before, after in ((first, old, new), (second, new, old)):
                for edge in range(start[agent], start[agent + 1]):
                    other = neighbour[edge]
                    seen, own = values[agent, chosen[other]], values[other, chosen[other]]
                    change += max(seen - values[agent, after], 0.0) + max(values[other, after] - own, 0.0)
                    change -= max(seen - values[agent, before], 0.0) + max(values[other, before] - own, 0.0)
                chosen[agent] = after
            if change > 0 and np.random.random() >= np.exp(-change / temperature):  # noqa: NPY002
                chosen[first], chosen[second] = old, new


_compiled_walk = numba.njit(_walk, nogil=True)


def anneal(
    graph: "nx.Graph[int]", values: Array, supply: Array, swaps: int = 400_000_000, seed: int = 0
) -> int:
    """The envy left after `swaps` proposals, on an instance as `families.make` gives it."""
    table = np.array(values, float)
    matrix = nx.to_scipy_sparse_array(graph, nodelist=range(len(graph)), weight=None, format="csr")
    start, neighbour = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    chosen = (
        np.random.default_rng(seed).permutation(np.repeat(np.arange(len(supply)), supply)).astype(np.uint32)
    )
    temperatures = np.geomspace(max(table.std(), 1), 0.3, STAGES)
    _compiled_walk(start, neighbour, table, chosen, temperatures, swaps // STAGES, seed)
    agents = np.repeat(np.arange(len(graph)), np.diff(matrix.indptr))
    return int(np.maximum(table[agents, chosen[neighbour]] - table[agents, chosen[agents]], 0).sum())
