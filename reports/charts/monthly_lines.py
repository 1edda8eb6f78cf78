"""Value factors from month to month."""

import polars as pl

from meritbook.reports.blocks import Chart, Key
from meritbook.reports.charts.theme import OWN_COLOUR, TIP, quantity
from meritbook.reports.colours import INK
from meritbook.reports.formats import amount, month_text
from meritbook.reports.run import Run
from meritbook.schema.technologies import label


def value_factor_lines(run: Run, values: pl.DataFrame, note: str) -> Chart:
    """`values` are monthly rows of `market_values`, in order of time."""
    technologies = values["technology"].unique(maintain_order=True).to_list()
    rows = [
        {
            "month": month_text(row["period_start"].year, row["period_start"].month),
            "line": technologies.index(row["technology"]),
            "factor": None if row["value_factor"] is None else round(row["value_factor"], 4),
            "colour": run.colours[row["technology"]],
            "tip": [
                f"{label(row['technology'])}, {month_text(row['period_start'].year, row['period_start'].month)}",
                ["Value factor", amount(row["value_factor"], "ratio")],
                ["Capture price", amount(row["capture_price"], run.price_unit)],
                ["Base price", amount(row["base_price"], run.price_unit)],
                ["Energy", amount(row["energy_mwh"], "MWh")],
            ],
        }
        for row in values.iter_rows(named=True)
    ]
    months = {"domain": list(dict.fromkeys(row["month"] for row in rows))}
    axis = {"labelAngle": 0, "labelOverlap": True}
    encoding = {
        "x": {"field": "month", "type": "ordinal", "scale": months, "title": None, "axis": axis},
        "y": quantity("factor", "Value factor (capture price ÷ base price)", scale={"zero": False}),
        "color": OWN_COLOUR,
        "detail": {"field": "line"},
    }
    layers = [
        {
            "data": {"values": [{"factor": 1}]},
            "mark": {"type": "rule", "strokeDash": [4, 3], "color": INK},
            "encoding": {"y": quantity("factor")},
        },
        {"mark": {"type": "line", "strokeWidth": 2.2}, "encoding": encoding},
        {"mark": {"type": "circle", "size": 60, "opacity": 1, "tooltip": TIP}, "encoding": encoding},
    ]
    keys = [*(Key(label(name), run.colours[name], "line") for name in technologies), Key("Base price", INK, "dashed")]
    return Chart("Value factor by month", {"height": 280, "data": {"values": rows}, "layer": layers}, keys, note)
