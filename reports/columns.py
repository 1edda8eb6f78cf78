"""The title and unit of every column that a report shows. A quantity has one name in every query."""

from meritbook.reports.blocks import Column
from meritbook.schema.result_tables import PRICE, REASONS

PROFITABILITY = Column(
    "Profitability",
    words={
        "profitable": "Profitable",
        "conditionally_profitable": "Conditionally profitable",
        "unprofitable": "Unprofitable",
    },
    tones={"profitable": "good", "conditionally_profitable": "fair", "unprofitable": "bad"},
)


def _changes(figure: str, unit: str, kind: str = "change") -> dict[str, Column]:
    """A figure's changes. Each is marked where one of its two periods is incomplete."""
    return {
        f"{figure}_{kind}_on_{earlier}": Column(words, unit, "change", rests_on=("coverage", f"{earlier}_coverage"))
        for earlier, words in (("previous", "Change on prior period"), ("year_earlier", "Change on prior year"))
    }


COLUMNS = {
    "zone": Column("Zone"),
    "unit": Column("Unit"),
    "units": Column("Units", "count"),
    "technology": Column("Technology", style="technology"),
    "kind": Column("Kind", words={"must_run": "must-run"}),
    "month": Column("Month"),
    "hours": Column("Time", "h"),
    "share": Column("Share", "share", "bar"),
    # Prices
    "reason": Column("Set by", words=REASONS),
    "setter": Column("Unit"),
    "base_price": Column("Base price", PRICE),
    "mean_price": Column("Mean price", PRICE),
    "min_price": Column("Lowest", PRICE),
    "max_price": Column("Highest", PRICE),
    "negative_hours": Column("Below zero", "h"),
    "capture_price": Column("Capture price", PRICE),
    "value_factor": Column("Value factor", "ratio"),
    "mean_observed_price": Column("Mean observed", PRICE),
    "mean_absolute_error": Column("Mean absolute error", PRICE),
    "mean_signed_error": Column("Mean signed error", PRICE),
    "rmse": Column("RMSE", PRICE),
    "correlation": Column("Correlation", "ratio"),
    "value_of_lost_load": Column("Value of lost load", PRICE),
    # Periods
    "quarter": Column("Quarter"),
    "year": Column("Year"),
    "peak_price": Column("Peak", PRICE),
    "off_peak_price": Column("Off-peak", PRICE),
    "coverage": Column("Coverage", "share", "coverage"),
    "previous_coverage": Column("", style="hidden"),
    "year_earlier_coverage": Column("", style="hidden"),
    **_changes("base_price", PRICE),
    **_changes("capture_price", PRICE),
    **_changes("value_factor", "ratio"),
    **_changes("energy_mwh", "share", "growth"),
    **_changes("revenue_per_mw", "share", "growth"),
    "revenue_per_mw": Column("Revenue per MW", "currency/MW"),
    "negative_price_mwh": Column("Energy at negative prices", "MWh"),
    "negative_price_share": Column("Share at negative prices", "share"),
    "market_share": Column("Market share", "share"),
    "share_basis": Column("Share of"),
    "load_mwh": Column("Load", "MWh"),
    "consumed_mwh": Column("Other consumption", "MWh"),
    "residual_mwh": Column("Residual", "MWh"),
    "residual_share": Column("Residual over load", "share"),
    "gap_hours": Column("Time with a series missing", "h"),
    # Plants
    "position": Column("No.", "count"),
    "capacity_mw": Column("Installed", "MW"),
    "available_mw": Column("Available", "MW"),
    "cumulative_mw": Column("Cumulative", "MW"),
    "marginal_cost": Column("Marginal cost", PRICE),
    "offer_price": Column("Offer", PRICE),
    "full_load_hours": Column("Full-load hours", "h"),
    "availability": Column("Availability", "share"),
    "efficiency": Column("Efficiency", "share"),
    "fuel": Column("Fuel"),
    "variable_om": Column("Variable O&M", PRICE),
    "series": Column("Series", style="prose"),
    # Energy
    "energy_mwh": Column("Energy", "MWh"),
    "demand_mwh": Column("Demand", "MWh"),
    "generated_mwh": Column("Generated", "MWh"),
    "curtailed_mwh": Column("Curtailed", "MWh"),
    "surplus_hours": Column("Time in surplus", "h"),
    "surplus_mwh": Column("Surplus", "MWh"),
    "lost_load_hours": Column("Time with lost load", "h"),
    "lost_load_mwh": Column("Lost load", "MWh"),
    "lost_load_peak_mw": Column("Most shed at once", "MW"),
    "co2_t": Column("CO2", "t"),
    # Money
    "revenue": Column("Revenue", "currency"),
    "payment": Column("Paid", "currency"),
    "variable_cost": Column("Variable costs", "currency"),
    "fixed_cost": Column("Fixed costs", "currency"),
    "profit": Column("Profit", "currency"),
    "profitability": PROFITABILITY,
    "profitable_share": Column("Profitable capacity", "share"),
    # Audit
    "outcome": Column("Outcome", tones={"Passed": "good", "Warning": "fair", "Failed": "bad"}),
    "audit": Column("Audit"),
    "description": Column("What holds", style="prose"),
    "file": Column("File", style="prose"),
    "reader": Column("Reader"),
    "rows": Column("Rows", "count"),
    "size_bytes": Column("Bytes", "count"),
    "sha256": Column("SHA-256", style="hash"),
    "check_name": Column("Check"),
    "checks": Column("Checks", "count"),
    "subject": Column("Subject", style="prose"),
    "message": Column("Detail", style="prose"),
    "key": Column("Setting"),
    "value": Column("Value", style="prose"),
}
