"""Trade between zones, with limits at the sending end and losses in proportion to the flow."""

import numpy as np

from meritbook.engine.optimal.extension import added
from meritbook.engine.optimal.model import Feed, Units
from meritbook.engine.units import positions


def add(links: Units) -> None:
    model, table = links.model, links.model.scenario.tables["links"]
    forward_mw = links["forward_mw"]
    backward_mw, new = links.get("backward_mw", forward_mw), added(links, "forward_mw", "backward_mw")
    forward = links.up_to("forward flow", np.maximum(forward_mw, 0) + new, lower=np.maximum(-backward_mw, 0))
    backward = links.up_to("backward flow", np.maximum(backward_mw, 0) + new, lower=np.maximum(-forward_mw, 0))
    efficiency = links.get("efficiency", 1.0)
    start, end = (
        model.markets(positions(table[side], model.book.market.roster.zones)) for side in ("from_zone", "to_zone")
    )
    for flow, sender, receiver in ((forward, start, end), (backward, end, start)):
        model.feeds += [
            Feed(-flow, sender, links.group, "export"),
            Feed(flow * efficiency, receiver, links.group, "import"),
        ]
    model.flows = {
        "mw": forward - backward,
        "loss_mw": (forward + backward) * (1 - efficiency),
        "from_zone_mw": backward * efficiency - forward,
        "to_zone_mw": forward * efficiency - backward,
    }
    model.both_ways = (forward, backward)
