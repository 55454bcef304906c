"""The `Network`: it holds a system's topology and models, and computes nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import Any

from relnet.errors import ModelError
from relnet.models.specification import (
    ImpliedParameter,
    Specification,
    as_specification,
    parameters_of,
    reconcile,
)
from relnet.network.arguments import (
    as_amount,
    as_flag,
    as_requirement,
    check_node,
    component_name,
    member_names,
    one_or_several,
)
from relnet.network.costs import Cost, as_cost, component_costs
from relnet.network.elements import ALL_NODES, Edge, Failed, Node
from relnet.network.nesting import component_models, disassembled, innermost_first, reassembled
from relnet.network.slips import warn_of_likely_cause
from relnet.network.time_units import check_nested_units


class Network:
    """A system that works while conducting edges lead from a source to the required terminals.

    `source` and `terminals` are one node each, or a list or set of nodes; any one source may feed
    a terminal. `terminals=ALL_NODES` asks for every node. `require` is "all", "any" or a number
    of terminals.

    >>> net = Network(source="s", terminals="t", name="Pumps")
    >>> net.add_edge("s", "t", "duty", 0.9)
    >>> net.add_edge("s", "t", "spare", 0.8)
    >>> net
    <Network 'Pumps': 2 nodes, 2 edges>
    """

    def __init__(
        self,
        source: object = "s",
        terminals: object = "t",
        require: str | int = "all",
        name: str | None = None,
    ) -> None:
        if name is not None and not isinstance(name, str):
            raise ModelError(f"The network's name is {name!r}. Give text, or no name.")
        self.name = name
        self.source = source
        self.terminals = terminals
        self.require = require
        self.attributes: dict[Any, Any] = {}
        self._nodes: dict[Node, Mapping[Any, Any] | None] = {}
        self._edges: list[Edge] = []
        self._models: dict[str, Specification] = {}
        self._costs: dict[str, Cost] = {}
        self._node_components: dict[Node, str] = {}
        self._common_causes: dict[str, tuple[str, ...]] = {}
        self._taken_names: set[str] = set()
        self._nested: dict[Network, None] = {}
        self._identity = object()
        self._made_up_by: dict[str, object] = {}  # the identity of the network that made each name
        self._last_number: dict[str, int] = {}

    @property
    def source(self) -> Any:
        """The source node, or a list of them."""
        return self._source

    @source.setter
    def source(self, nodes: object) -> None:
        if nodes is ALL_NODES:
            raise ModelError("ALL_NODES cannot be the source. Pass it as terminals=.")
        self._source = one_or_several(nodes, "source")

    @property
    def terminals(self) -> Any:
        """The terminal node, a list of them, or `ALL_NODES`."""
        return self._terminals

    @terminals.setter
    def terminals(self, nodes: object) -> None:
        self._terminals = one_or_several(nodes, "terminals")

    @property
    def require(self) -> str | int:
        """How many terminals must be reached: "all", "any" or a number."""
        return self._require

    @require.setter
    def require(self, count: str | int) -> None:
        self._require = as_requirement(count)

    @property
    def nodes(self) -> tuple[Node, ...]:
        """This network's own nodes, in the order they were added."""
        return tuple(self._nodes)

    @property
    def edges(self) -> tuple[Edge, ...]:
        """This network's own edges, in the order they were added."""
        return tuple(self._edges)

    @property
    def node_components(self) -> Mapping[Node, str]:
        """The component of each node that can fail."""
        return MappingProxyType(self._node_components)

    @property
    def common_causes(self) -> Mapping[str, tuple[str, ...]]:
        """The members of each common cause that was added to this network."""
        return MappingProxyType(self._common_causes)

    @property
    def components(self) -> Mapping[str, Specification]:
        """Every component's model by name, those of nested networks too."""
        return MappingProxyType(component_models(innermost_first(self)))

    @property
    def costs(self) -> Mapping[str, Cost]:
        """The cost of a failure of each component that has one, those of nested networks too."""
        networks = innermost_first(self)
        return MappingProxyType(component_costs(networks, component_models(networks)))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names that need `values` before the network can be evaluated."""
        models = self.components.values()
        return tuple(dict.fromkeys(name for model in models for name in parameters_of(model)))

    def node_attributes(self, node: Node) -> Mapping[Any, Any]:
        """The user's own data on a node."""
        return MappingProxyType(dict(self._nodes[node] or {}))

    def add_node(self, node: Node, *, attributes: Mapping[Any, Any] | None = None) -> None:
        """Add a node that may have no edges, or attach data to one."""
        check_node(node)
        self._nodes[node] = {**(self._nodes.get(node) or {}), **(attributes or {})} or None

    def add_edge(
        self,
        u: Node,
        v: Node,
        component: str | Network | Failed | None = None,
        model: object = None,
        *,
        directed: bool = False,
        negated: bool = False,
        capacity: float | None = None,
        attributes: Mapping[Any, Any] | None = None,
    ) -> None:
        """Add an edge that conducts while its component works, or if `negated`, while it is failed.

        `component` is a name, `failed(name)` or another network, which is held by reference.
        `model` is a reliability, a model, or the name of a parameter; without one, the parameter
        is the component's name. An edge with neither always conducts, and an edge with only a
        model gets a component of its own, named after its ends. `capacity` is the most that
        the edge can carry; it plays no part in reliability.
        """
        check_node(u)
        check_node(v)
        directed, negated = as_flag(directed, "directed"), as_flag(negated, "negated")
        if capacity is not None:
            capacity = as_amount(capacity, f"The capacity of edge {u!r}-{v!r}")
        while isinstance(component, Failed):
            component, negated = component.component, not negated
        if component is None and model is not None:
            component = self._unused_name(f"{u}->{v}" if directed else f"{u}-{v}")
        attributes = dict(attributes) if attributes else None
        if isinstance(component, Network):
            self._nest(component, model)
        elif component is not None:
            component = component_name(component, f"The component of edge {u!r}-{v!r}")
            self._add_model(component, model)
        elif negated:
            raise ModelError(f"Edge {u!r}-{v!r} is negated but has no component. Name one.")
        self._nodes.setdefault(u)
        self._nodes.setdefault(v)
        self._edges.append(Edge(u, v, component, directed, negated, capacity, attributes))

    def set_component(self, component: str, model: object) -> None:
        """Give a component its model, in place of any that this network gave it before."""
        name = component_name(component, "The component")
        self._models[name] = as_specification(model, f"The model of component {name!r}")
        if name in self._common_causes:
            warn_of_likely_cause(name, self._models[name])

    def set_cost(self, component: str, cost: object) -> None:
        """Say what a failure of a component costs: an amount of 0 or more, or a distribution."""
        name = component_name(component, "The component")
        self._costs[name] = as_cost(cost, name)

    def set_node(self, node: Node, component: str, model: object = None) -> None:
        """Let a node fail with `component`. A failed node passes nothing on, and is not reached."""
        check_node(node)
        name = component_name(component, f"The component of node {node!r}")
        if self._node_components.get(node, name) != name:
            raise ModelError(
                f"Node {node!r} already fails with {self._node_components[node]!r}, so it cannot "
                f"also take {name!r}. Split it into two nodes joined by an edge."
            )
        self._add_model(name, model)
        self._node_components[node] = name

    def add_common_cause(self, name: str, members: Iterable[str], model: object = None) -> None:
        """Add a component whose failure fails all its `members`, wherever they are used.

        The members' own models are then their failures from other causes, unless `model` is a
        `BetaFactor`. Members may be in nested networks, and may be common causes themselves.
        """
        cause = component_name(name, "The common cause")
        names = member_names(cause, members)
        if cause in self._common_causes:
            raise ModelError(f"{cause!r} is a common cause already. List all its members at once.")
        self._add_model(cause, model)
        self._common_causes[cause] = names
        warn_of_likely_cause(cause, self._models.get(cause))

    def copy(self) -> Network:
        """A copy with the same components. Changing it, or a network in it, leaves this alone."""
        return self._renamed(lambda name: name)

    def prefixed(self, prefix: str) -> Network:
        """An independent copy: each component's name gets `prefix`, and keeps its model.

        Parameters keep their names, so the copy is alike. A component that had no model takes its
        old name as its parameter.
        """
        if not isinstance(prefix, str) or not prefix:
            raise ModelError(f"The prefix is {prefix!r}. Give some text, such as 'left.'.")
        copy = self._renamed(lambda name: prefix + name)
        for name, model in self.components.items():
            if isinstance(model, ImpliedParameter):
                copy._models[prefix + name] = model
        return copy

    def __copy__(self) -> Network:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return reassembled, (type(self), disassembled(self))

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<Network{name}: {len(self._nodes):,} nodes, {len(self._edges):,} edges>"

    def _repr_png_(self) -> bytes | None:
        """The diagram, for Jupyter, which shows the text instead if there is none."""
        from relnet.drawing.diagram import notebook_png

        return notebook_png(self)

    def _renamed(self, rename: Callable[[str], str]) -> Network:
        copies: dict[Network, Network] = {}
        for old in innermost_first(self):
            new = copies[old] = old._without_edges(rename)
            for edge in old._edges:
                if isinstance(edge.component, str):
                    edge = edge._replace(component=rename(edge.component))
                elif edge.component is not None:
                    edge = edge._replace(component=copies[edge.component])
                new._add_like(edge)
        return copies[self]

    def _add_like(self, edge: Edge, model: object = None) -> None:
        fields = edge._asdict()
        self.add_edge(fields.pop("u"), fields.pop("v"), model=model, **fields)

    def _without_edges(self, rename: Callable[[str], str]) -> Network:
        new = Network(self.source, self.terminals, self.require, self.name)
        new.attributes = dict(self.attributes)
        new._nodes = dict(self._nodes)
        new._made_up_by = {rename(name): maker for name, maker in self._made_up_by.items()}
        new._models = {rename(name): model for name, model in self._models.items()}
        new._costs = {rename(name): cost for name, cost in self._costs.items()}
        new._node_components = {node: rename(name) for node, name in self._node_components.items()}
        for cause, members in self._common_causes.items():
            new._taken_names.add(rename(cause))
            new._common_causes[rename(cause)] = tuple(sorted(set(map(rename, members))))
        return new

    def _add_model(self, name: str, model: object) -> None:
        self._taken_names.add(name)
        if model is not None:
            checked = as_specification(model, f"The model of component {name!r}")
            self._models[name] = reconcile(name, self._models.get(name), checked)

    def _nest(self, inner: Network, model: object) -> None:
        if inner is self:
            raise ModelError(f"{self!r} cannot be nested in itself. Nest a prefixed() copy.")
        if model is not None:
            raise ModelError(
                f"The nested {inner!r} was given the model {model!r}, but its own components "
                "decide whether it works. Give the models to them."
            )
        check_nested_units((self, inner))
        self._nested[inner] = None

    def _unused_name(self, stem: str) -> str:
        name, number = stem, self._last_number.get(stem, 1)
        while name in self._taken_names or name in self._models:
            number = self._last_number[stem] = number + 1
            name = f"{stem}#{number}"
        self._made_up_by[name] = self._identity
        return name
