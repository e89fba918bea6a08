from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import megha
from megha.generators import GRAPH_FAMILIES, VALUE_MODELS, random_graph, random_instance, random_values


def is_clique(graph, nodes):
    return all(graph.has_edge(u, v) for u, v in combinations(nodes, 2))


def is_star_or_clique(graph, nodes):
    part = graph.subgraph(nodes)
    return is_clique(graph, nodes) or nx.is_isomorphic(part, nx.star_graph(len(nodes) - 1))


def is_covered(graph):
    return all(min(edge) < 3 for edge in graph.edges)


def is_across(graph):
    return all(min(edge) < 3 <= max(edge) for edge in graph.edges)


WITH_K = {
    "treewidth": lambda graph: nx.approximation.treewidth_min_fill_in(graph)[0] <= 3,
    "cover": is_covered,
    "near_clique": lambda graph: is_clique(graph, range(3, 11)),
    "split": lambda graph: is_covered(graph) and is_clique(graph, range(3)),
    "bipartite": is_across,
    "complete_bipartite": lambda graph: is_across(graph) and graph.size() == 3 * 8,
    "stars_and_cliques": lambda graph: all(
        len(nodes) <= 3 and is_star_or_clique(graph, nodes) for nodes in nx.connected_components(graph)
    ),
}
MEMBERSHIP = WITH_K | {
    "matching": lambda graph: sorted(degree for _, degree in graph.degree) == [0] + [1] * 10,
    "path": lambda graph: nx.is_isomorphic(graph, nx.path_graph(11)),
    "cycle": lambda graph: nx.is_isomorphic(graph, nx.cycle_graph(11)),
    "star": lambda graph: graph.degree[0] == graph.size() == 10,
    "complete": lambda graph: is_clique(graph, graph),
    "tree": nx.is_tree,
    "planar": lambda graph: nx.is_planar(graph) and graph.size() >= 2 * 11 - 3,
    "random": lambda graph: graph.size() < 40,
}


@pytest.mark.parametrize("family", GRAPH_FAMILIES)
def test_graphs_are_in_their_class(family):
    for seed in range(10):
        graph = random_graph(family, 11, k=3 if family in WITH_K else None, seed=seed)
        assert graph.size() > 0 and MEMBERSHIP[family](graph)


@pytest.mark.parametrize("family", GRAPH_FAMILIES)
def test_every_small_size(family):
    for n in range(6):
        graph = random_graph(family, n)
        assert list(graph) == list(range(n)) and not nx.number_of_selfloops(graph)
        assert len(random_instance(family, n).agents) == n


@pytest.mark.parametrize("family", ["tree", "planar", "treewidth", "split", "stars_and_cliques", "random"])
def test_the_seed_decides_the_graph(family):
    first, again, other = (list(random_graph(family, 30, seed=seed).edges) for seed in (1, 1, 2))
    assert first == again != other


def test_density():
    assert random_graph("cover", 10, density=0).size() == 0
    assert random_graph("treewidth", 10, k=3, density=1).size() == 3 + 3 * 7


@pytest.mark.parametrize("model", VALUE_MODELS)
def test_values(model):
    values = random_values(model, 40, 50, high=9, seed=1)
    assert values.shape == (40, 50) and 0 <= values.min() < values.max() <= (1 if model == "binary" else 9)
    assert np.array_equal(values, random_values(model, 40, 50, high=9, seed=1))
    assert not np.array_equal(values, random_values(model, 40, 50, high=9, seed=2))
    assert (len(np.unique(values, axis=0)) == 1) == (model == "identical")


def test_types_and_correlation():
    def supply(values):
        return sorted(np.unique(values, axis=1, return_counts=True)[1])

    assert supply(random_values("typed", 10, 10)) == [3, 3, 4]
    assert supply(random_values("correlated", 10, 10, types=4)) == [2, 2, 3, 3]
    assert np.corrcoef(random_values("correlated", 2, 500))[0, 1] > 0.8
    assert abs(np.corrcoef(random_values("independent", 2, 500))[0, 1]) < 0.2


@pytest.mark.parametrize("model", VALUE_MODELS)
def test_an_instance_is_the_graph_with_the_values(model):
    compact = random_instance("planar", 7, model, types=3, seed=5)
    spelt_out = megha.Instance(random_graph("planar", 7, seed=5), random_values(model, 7, 7, types=3, seed=5))
    by_type = dict(enumerate([0, 0, 0, 1, 1, 2, 2]))
    assert megha.envy(compact, by_type) == megha.envy(spelt_out, {agent: agent for agent in range(7)})


@pytest.mark.parametrize(
    "change, message",
    [
        ({"family": "trees"}, "unknown graph family 'trees'"),
        ({"model": "iid"}, "unknown value model 'iid'"),
        ({"n": -1}, "n must be"),
        ({"n": 2.5}, "n must be"),
        ({"k": 9}, "k must be a whole number from 0 to 8"),
        ({"density": float("nan")}, "density must be"),
        ({"family": "path", "k": 2}, "takes no k"),
        ({"family": "tree", "density": 0.5}, "takes no density"),
        ({"types": 0}, "types must be"),
        ({"high": -1}, "high must be"),
        ({"seed": None}, "seed must be"),
    ],
)
def test_bad_arguments(change, message):
    with pytest.raises(ValueError, match=message):
        random_instance(**{"family": "cover", "n": 8} | change)
