"""Three zones in a loop, with bands and a loss equation, small enough to solve on paper."""

from meritbook.examples import write_example
from support.scenarios import load, moment, plant, write_scenario

C = "C's $zone"
BANDS = {"coal": [(-20, 50), (20, 500)], "gas": [(40, 100), (64, 400)], "pump": [(10, 5)]}


def on_paper(folder, **keys):
    """Four half-hours. Coal in A offers at -20 and 20. Gas in B offers at 40 / 0.8 = 50 and 64 / 0.8 = 80.

    C needs 10 MW and is tied to B without losses or congestion, so it has B's price. A bears the losses of AB, which
    are 5% of the first 100 MW and 15% of the next. In the last half-hour they are -5%, and AC is out.

        demand A, B   AB    its loss   AC                 coal    gas   pump   price A, B
        100, 160      150   12.5       20, its limit      282.5   0     0      20, 20 × 1.15 = 23
        100, 300      200   20         20, its limit      340     90    0      20, 50
        100, 300      200   20         -30, forced back   290     140   0      20, 80
        0, 30         40    -2         0                  43      0     5      -20, -20 × 0.95 = -19
    """
    curves = {
        "a_mw": [100, 100, 100, 0],
        "b_mw": [160, 300, 300, 30],
        "constant": [1, 1, 1, 0.9],
        "ac_mw": [20, 20, -30, 0],
        "ca_mw": [50, 50, 50, 0],
        "a_price": [22, 20, 16, -20],
        "b_price": [22, 60, 116, -20],
        "metered": [0, 100, 100, 20],
    }
    equation = {"loss_constant": "constant", "loss_per_mw": 0.001, "from_zone_loss_share": 1}
    tables = {
        "name": "loop",
        "zones": [{"name": "A", "observed_price": "a_price"}, {"name": "B", "observed_price": "b_price"}, {"name": C}],
        "demands": [load("a_mw", "a", zone="A"), load("b_mw", "b", zone="B"), load(10, "c", zone=C)],
        "generators": [
            plant("coal", 550, zone="A", technology="hard_coal"),
            plant("gas", 300, zone="B", technology="gas", loss_factor=0.8, observed_mw="metered"),
            plant("oil", 100, 100, zone="B", technology="oil"),
        ],
        "consumers": [{"name": "pump", "zone": "A", "capacity_mw": 5}],
        "offers": [
            {"time": moment(interval, 30), "unit": unit, "band": band, "price": price, "mw": mw}
            for interval in range(4)
            for unit, bands in BANDS.items()
            for band, (price, mw) in enumerate(bands, 1)
        ],
        "links": [
            {"name": "AB", "from_zone": "A", "to_zone": "B", "forward_mw": 200, **equation},
            {"name": "AC", "from_zone": "A", "to_zone": C, "forward_mw": "ac_mw", "backward_mw": "ca_mw"},
            {"name": "BC", "from_zone": "B", "to_zone": C, "forward_mw": 100},
        ],
        "link_breakpoints": [{"link": "AB", "flow_mw": mw} for mw in (-200, 0, 100, 200)],
    }
    return write_scenario(folder, 4, 30, curves, **(tables | keys))


def workspace(shared_workspace):
    """Holds the runs `loop`, `scaled`, `ramped` and `three-zones`. Tests only read it."""

    def write(root):
        ramp = {"time": moment(0), "unit": "gas", "initial_mw": 100, "ramp_up_mw_per_h": 60, "ramp_down_mw_per_h": 60}
        return [
            on_paper(root / "loop"),
            on_paper(root / "scaled", name="scaled", loss_factor_rule="scale_volume"),
            on_paper(root / "ramped", name="ramped", unit_limits=[ramp]),
            write_example("three-zones", root / "example"),
        ]

    return shared_workspace("loop", write)
