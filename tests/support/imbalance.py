"""Imbalance scenarios, and the pricing rules written plainly: one period at a time, in exact decimals."""

from decimal import Decimal
from typing import NamedTuple

from support.scenarios import cleared, moment

DEFAULTS = {"dmat_mwh": 0.17, "par_mwh": 10, "price_cap": 18577, "price_floor": -1000, "rules": "mod_01_20"}


def action_rows(periods):
    """From a list per period of (MWh, price, flagged)."""
    return [
        {"time": moment(period, 5), "unit": f"u{n:02}", "mwh": mwh, "price": price, "so_flagged": bool(flagged)}
        for period, actions in enumerate(periods)
        for n, (mwh, price, flagged) in enumerate(actions)
    ]


def priced(folder, periods, curves=None, parties=(), **settings):
    return cleared(
        folder, len(periods), 5, curves, actions=action_rows(periods), parties=list(parties), imbalance=settings
    )


class Tagged(NamedTuple):
    mwh: Decimal
    replaced_price: Decimal
    niv_tag: Decimal
    par_tag: Decimal


def plainly(actions, backup_price=None, **settings):
    """One period's net volume, marginal price, price and ranked set."""
    rules = DEFAULTS | settings
    dmat, par, cap, floor = (Decimal(str(rules[name])) for name in list(DEFAULTS)[:4])
    exact = [(Decimal(str(mwh)), Decimal(str(price)), flagged) for mwh, price, flagged in actions]
    ranked = sorted((a for a in exact if a[0] and abs(a[0]) >= dmat), key=lambda a: (a[0] > 0, a[1]))
    niv = sum(mwh for mwh, _, _ in ranked)
    if not niv:
        price = None if backup_price is None else min(max(Decimal(str(backup_price)), floor), cap)
        return niv, None, price, [Tagged(mwh, price, 0, 0) for mwh, price, _ in ranked]

    short = niv > 0
    side = [n for n, (mwh, _, _) in enumerate(ranked) if (mwh > 0) == short][:: 1 if short else -1]
    unflagged = [price for _, price, flagged in ranked if not flagged]
    marginal = cap if short else floor
    if unflagged and (rules["rules"] == "original" or any(not ranked[n][2] for n in side)):
        marginal = max(unflagged) if short else min(unflagged)

    kept, averaged, left = [Decimal(0)] * len(ranked), [Decimal(0)] * len(ranked), abs(niv)
    for n in sorted(side, key=lambda n: bool(ranked[n][2])):
        kept[n] = min(abs(ranked[n][0]), left)
        left -= kept[n]
    left = par
    for n in reversed(side):
        averaged[n] = min(kept[n], left)
        left -= averaged[n]
    tagged = [
        Tagged(mwh, (min if short else max)(price, marginal), niv_mwh / abs(mwh), par_mwh / niv_mwh if niv_mwh else 0)
        for (mwh, price, _), niv_mwh, par_mwh in zip(ranked, kept, averaged, strict=True)
    ]
    initial = sum(a.replaced_price * mwh for a, mwh in zip(tagged, averaged, strict=True)) / sum(averaged)
    return niv, marginal, min(max(initial, floor), cap), tagged
