"""The merit-order curve: a block for each unit, as wide as its capacity and as high as its offer."""

import polars as pl

from meritbook.reports.blocks import Chart, Key, Spec
from meritbook.reports.charts.theme import COMPRESSED, OWN_COLOUR, TIP, legend, price_scale, quantity
from meritbook.reports.colours import INK, REST
from meritbook.reports.formats import amount
from meritbook.reports.run import Run
from meritbook.schema.technologies import label

MOST_OUTLINED = 80


def merit_curve(run: Run, units: pl.DataFrame, demand: dict[str, float]) -> Chart:
    """`units` are rows of `merit_order`, in order. `demand` names levels in MW to mark."""
    units = units.with_columns(
        price=pl.when(pl.col("kind") == "must_run").then(0.0).otherwise(pl.coalesce("offer_price", "marginal_cost", 0))
    )
    rows = [
        {
            "start": round(unit["cumulative_mw"] - unit["available_mw"], 3),
            "end": round(unit["cumulative_mw"], 3),
            "price": round(unit["price"], 3),
            "colour": run.colours.get(unit["technology"], REST),
            "tip": [
                unit["unit"],
                ["Technology", label(unit["technology"])],
                ["Offer", "must run" if unit["kind"] == "must_run" else amount(unit["offer_price"], run.price_unit)],
                ["Marginal cost", amount(unit["marginal_cost"], run.price_unit)],
                ["Available", amount(unit["available_mw"], "MW")],
                ["Full-load hours", amount(unit["full_load_hours"], "h")],
            ],
        }
        for unit in units.iter_rows(named=True)
    ]
    scale = price_scale(units["price"])
    capacity = quantity("start", "Cumulative available capacity (MW)", axis={"tickCount": 8}, scale={"nice": False})
    span = {"x": capacity, "x2": {"field": "end"}}
    price = quantity("price", f"Offer ({run.price_unit})", **scale)
    outline = {"stroke": "white", "strokeWidth": 0.5} if len(rows) <= MOST_OUTLINED else {}
    # A block that offers at about zero has no height, so it is drawn as a thick line.
    flat = [row for row in rows if abs(row["price"]) <= 0.02 * (units["price"].abs().quantile(0.9) or 0)]
    line = {
        "data": {"values": flat},
        "mark": {"type": "rule", "strokeWidth": 5},
        "encoding": {**span, "y": price, "stroke": OWN_COLOUR},
    }
    layers: list[Spec] = [
        {
            "mark": {"type": "rect", **outline},
            "encoding": {**span, "y": price, "y2": {"datum": 0}, "fill": OWN_COLOUR},
        },
        *([line] if flat else []),
        *(_demand_marks(demand) if demand else []),
        {"mark": {"type": "rect", "fill": "transparent", "tooltip": TIP}, "encoding": span},
    ]
    note = "Offers and available capacity are means over the run; the order within an interval can differ."
    if "must_run" in units["kind"]:
        note += " Must-run units are taken whatever they cost, and are drawn at zero."
    keys = legend(Key(label(name), run.colours.get(name, REST)) for name in units["technology"])
    return Chart(
        "Merit-order curve",
        {"height": 320, "data": {"values": rows}, "layer": layers},
        [*keys, Key("Demand", INK, "dashed")] if demand else keys,
        f"{note} {COMPRESSED}" if scale else note,
    )


def _demand_marks(demand: dict[str, float]) -> list[Spec]:
    data = {"values": [{"mw": round(mw, 3), "name": name} for name, mw in demand.items()]}
    text = {"type": "text", "angle": 270, "align": "right", "dy": -7, "y": 0, "color": INK, "fontSize": 11}
    return [
        {"data": data, "mark": {"type": "rule", "strokeDash": [4, 3], "color": INK}, "encoding": {"x": quantity("mw")}},
        {"data": data, "mark": text, "encoding": {"x": quantity("mw"), "text": {"field": "name"}}},
    ]
