"""Maximum flow by shortest augmenting paths. Sampling compiles this; exact methods run it as is.

`room` is what each arc can still carry, `via` the arc by which a search reached each node, and
`queue` that search's nodes. A negative level is a wire that does not conduct.
"""

from __future__ import annotations

from typing import Any

UNSEEN, START = -1, -2


def flows_of_trials(mesh: Any, levels: Any, space: Any, flows: Any) -> None:
    """`levels` is wires by trials. On entry, `flows` holds the most that is of any use."""
    room, via, queue = space
    for trial in range(len(flows)):
        flow = mesh_flow(mesh, levels[:, trial], max(flows[trial], 1), room, via, queue)
        flows[trial] = min(flow, flows[trial])


def mesh_flow(mesh: Any, levels: Any, top: int, room: Any, via: Any, queue: Any) -> int:
    """The flow into all terminals, or -1 if too few are reached."""
    if mesh.required > 1 and reached_terminals(mesh, levels, via, queue) < mesh.required:
        return -1
    for wire in range(len(levels)):
        room[2 * wire] = levels[wire]
        room[2 * wire + 1] = levels[wire] if mesh.two_way[wire] else -1
    flow, least = 0, 0  # the first search takes any arc that conducts, even with no capacity
    while flow < top:
        end = _search(mesh, room, least, via, queue)
        if end == UNSEEN:
            return flow if least else -1
        flow += _augment(mesh, room, via, end, top - flow)
        least = 1
    return flow


def reached_terminals(mesh: Any, levels: Any, via: Any, queue: Any) -> int:
    _start(via, queue)
    done, size, count = 0, 1, 0
    while done < size:
        node = queue[done]
        done += 1
        for position in range(mesh.first[node], mesh.first[node + 1]):
            arc = mesh.arcs[position]
            head, conducts = mesh.heads[arc], levels[arc >> 1] >= 0
            if conducts and via[head] == UNSEEN and (arc & 1 == 0 or mesh.two_way[arc >> 1]):
                via[head], queue[size] = arc, head
                size += 1
                count += mesh.is_terminal[head]
    return count


def _start(via: Any, queue: Any) -> None:
    for node in range(len(via)):
        via[node] = UNSEEN
    via[0], queue[0] = START, 0


def _search(mesh: Any, room: Any, least: int, via: Any, queue: Any) -> Any:
    """The nearest terminal along arcs with at least `least` room."""
    _start(via, queue)
    done, size = 0, 1
    while done < size:
        node = queue[done]
        done += 1
        for position in range(mesh.first[node], mesh.first[node + 1]):
            arc = mesh.arcs[position]
            head = mesh.heads[arc]
            if via[head] == UNSEEN and room[arc] >= least:
                via[head], queue[size] = arc, head
                size += 1
                if mesh.is_terminal[head]:
                    return head
    return UNSEEN


def _augment(mesh: Any, room: Any, via: Any, end: int, most: int) -> int:
    arc = via[end]
    while arc != START:
        most = min(most, room[arc])
        arc = via[mesh.heads[arc ^ 1]]
    arc = via[end]
    while arc != START:
        room[arc] -= most
        room[arc ^ 1] = max(room[arc ^ 1], 0) + most
        arc = via[mesh.heads[arc ^ 1]]
    return most
