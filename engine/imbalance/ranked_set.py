"""From the actions of all periods to their ranks, replaced prices and tags (steps 1 to 8).

The actions stand in one frame, period after period. A running sum within a period is then the running sum of the whole
frame less its value at the period's start, so no step needs a pass for each period.
"""

import polars as pl

from meritbook.schema.settings import Imbalance

PER_MWH = 10**9
"""Volumes are whole numbers of this many to the MWh, so that their sums are exact."""

_VOLUME, _PRICE = pl.col("volume"), pl.col("price")
_UNFLAGGED = ~(pl.col("so_flagged") | pl.col("non_marginal_flagged"))
_SHORT = pl.col("niv") > 0


def ranked(actions: pl.DataFrame, rules: Imbalance) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The ranked sets, and the actions below the de minimis threshold. Equal prices keep the actions' order."""
    actions = actions.with_columns(volume=(pl.col("mwh") * PER_MWH).round().cast(pl.Int64))
    counts = _VOLUME.abs() >= max(round(rules.dmat_mwh * PER_MWH), 1)
    kept = actions.filter(counts).sort(2 * pl.col("period") + (_VOLUME > 0), _PRICE, maintain_order=True)
    return kept, actions.filter(~counts)


def net_volumes(ranked_sets: pl.DataFrame, periods: pl.DataFrame, rules: Imbalance) -> pl.DataFrame:
    """Adds to `periods` the net volume, the marginal energy action price, and where each ranked set lies."""
    row = pl.col("row")
    sums = (
        ranked_sets.select(
            "period", "volume", free=pl.when(_UNFLAGGED).then(_PRICE), free_side=_VOLUME.sign() * _UNFLAGGED
        )
        .with_row_index("row")
        .group_by("period")
        .agg(
            first=row.min(),
            last=row.max(),
            niv=_VOLUME.sum(),
            highest=pl.col("free").max(),
            lowest=pl.col("free").min(),
            free_offer=pl.col("free_side").max() > 0,
            free_bid=pl.col("free_side").min() < 0,
        )
    )
    marginal = pl.when(_SHORT).then("highest").otherwise("lowest")
    on_niv_side = pl.when(_SHORT).then("free_offer").otherwise("free_bid")
    is_fallback = marginal.is_null() if rules.rules == "original" else ~on_niv_side
    fallback = pl.when(_SHORT).then("fallback_short").otherwise("fallback_long")
    unbalanced = pl.when(pl.col("niv") != 0)
    return periods.join(sums, on="period", how="left", maintain_order="left").with_columns(
        pl.when("is_present").then(pl.col("niv").fill_null(0)),
        is_fallback=unbalanced.then(is_fallback),
        marginal_price=unbalanced.then(pl.when(is_fallback).then(fallback).otherwise(marginal)),
    )


def _cheaper(volume: pl.Expr) -> pl.Expr:
    """The volume of the period's actions that are cheaper for the system: ranked lower if short, higher if long."""
    running = volume.cum_sum()
    before = running - volume
    return pl.when(_SHORT).then(before - before.gather("first")).otherwise(running.gather("last") - running)


def _filled(volume: pl.Expr, room: pl.Expr) -> pl.Expr:
    return pl.min_horizontal(volume, room).clip(0)


def tagged(ranked_sets: pl.DataFrame, periods: pl.DataFrame, rules: Imbalance) -> pl.DataFrame:
    """NIV tagging fills the net volume from the unflagged actions on its side, cheapest first, and then from the
    flagged ones. PAR tagging keeps the dearest part of that."""
    own = periods.select("first", "last", "niv", "marginal_price", "is_fallback")[ranked_sets["period"]]
    size, net, marginal = _VOLUME.abs(), pl.col("niv").abs(), pl.col("marginal_price")
    free, held, kept, priced = map(pl.col, ("free", "held", "kept", "priced"))
    on_side = size * (_VOLUME.sign() == pl.col("niv").sign())
    all_free = free.cum_sum().gather("last") - (free.cum_sum() - free).gather("first")
    no_dearer = pl.when(_SHORT).then(pl.min_horizontal(_PRICE, marginal)).otherwise(pl.max_horizontal(_PRICE, marginal))
    return (
        ranked_sets.hstack(own)
        .lazy()
        .with_columns(free=on_side * _UNFLAGGED, held=on_side * ~_UNFLAGGED)
        .with_columns(kept=_filled(free, net - _cheaper(free)) + _filled(held, net - all_free - _cheaper(held)))
        .with_columns(priced=_filled(kept, round(rules.par_mwh * PER_MWH) - (net - _cheaper(kept) - kept)))
        .with_columns(
            rank=pl.int_range(1, pl.len() + 1) - pl.col("first"),
            replaced_price=no_dearer,
            niv_tag=kept / size,
            par_tag=priced / kept.clip(1),
            priced_mwh=priced / PER_MWH,
            is_marginal=_UNFLAGGED & (marginal == _PRICE) & ~pl.col("is_fallback"),
        )
        .collect(engine="in-memory")
    )
