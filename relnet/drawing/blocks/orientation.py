"""Which end of each link goes on the left."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relnet.drawing.blocks.skeleton import Link, Skeleton

_LEAK = 1e-3  # a slight pull on every joint, so that dead ends also lead to the right


def oriented(skeleton: Skeleton, sources: Sequence[int], terminals: Sequence[int]) -> list[Link]:
    """The links, each pointing the way that a current from sources to terminals would flow.

    A potential has no local extremes, so no joint becomes a false start or a false end.
    """
    index = {joint: position for position, joint in enumerate(skeleton.joints)}
    conductance = np.eye(len(index)) * _LEAK
    inflow = np.full(len(index), _LEAK)
    for link in skeleton.links:
        ends = [index[link.left], index[link.right]]
        conductance[np.ix_(ends, ends)] += [[1, -1], [-1, 1]]
    for joint in terminals:
        conductance[index[joint], index[joint]] += 1 / len(terminals)
        inflow[index[joint]] += 1 / len(terminals)
    for joint in _starts(skeleton, sources, terminals):
        conductance[index[joint]] = 0
        conductance[index[joint], index[joint]] = 1
        inflow[index[joint]] = 0
    potential = np.linalg.solve(conductance, inflow).round(9)
    return [
        link.starting_at(min(link.left, link.right, key=lambda j: (potential[index[j]], j)))
        for link in skeleton.links
    ]


def _starts(skeleton: Skeleton, sources: Sequence[int], terminals: Sequence[int]) -> list[int]:
    """The sources, and one joint in each part that has none."""
    import networkx as nx

    graph = nx.Graph([(link.left, link.right) for link in skeleton.links])
    graph.add_nodes_from(skeleton.joints)
    turns = {link.right for link in skeleton.links if link.kind == "loop"}  # not real nodes
    return [
        *sources,
        *(
            min(
                part - turns, key=lambda joint: (joint in terminals, graph.degree[joint] > 1, joint)
            )
            for part in nx.connected_components(graph)
            if part.isdisjoint(sources)
        ),
    ]
