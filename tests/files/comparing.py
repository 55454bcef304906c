"""What a network holds, in a form in which 1, 1.0 and True differ."""

import relnet as rn
from relnet.network.nesting import innermost_first


def contents(net):
    networks = innermost_first(net)
    place = {inner: number for number, inner in enumerate(networks)}
    return [
        (
            repr((n.name, n.source, n.terminals, n.require, n.attributes, n.nodes)),
            [dict(n.node_attributes(node)) for node in n.nodes],
            repr([e._replace(component=place.get(e.component, e.component)) for e in n.edges]),
            {name: (type(model), model) for name, model in n._models.items()},
            (dict(n.node_components), dict(n.common_causes), set(n._made_up_by)),
        )
        for n in networks
    ]


def reloaded(net, path):
    rn.save(net, path)
    return rn.load(path)


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path
