"""What the tests of file reading share."""

from fractions import Fraction

from megha._model.instance import social_graph, value_of


def write(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def values_of(instance):
    return {
        agent: {house: Fraction(value_of(instance, agent, house)) for house in instance.houses}
        for agent in instance.agents
    }


def edge_set(graph):
    return set(graph.edges) if graph.is_directed() else set(map(frozenset, graph.edges))


def edges_of(instance):
    return edge_set(social_graph(instance))


def mutual(*pairs):
    return set(map(frozenset, pairs))
