"""A made-up market of two regions over midnight on 30 June, when loss factors and equations change."""

from datetime import datetime, timedelta

import polars as pl
import pytest

import meritbook
from meritbook.schema.errors import InputError
from support.mms import mms, zipped

ENDS = [f"{datetime(2025, 6, 30, 23, 55) + timedelta(minutes=5 * n):%Y/%m/%d %H:%M:%S}" for n in range(4)]
OLD, DAY, NEW, OPEN = (f"{day} 00:00:00" for day in ("2024/07/01", "2025/06/30", "2025/07/01", "2999/12/31"))
# Unit, direction, price and MW.
OFFERS = [("COAL#1", "GEN", 45, 500), ("WIND1", "GEN", 0, 100), ("WIND2", "GEN", 1, 300), ("BESS", "GEN", 17000, 50),
          ("BESS", "LOAD", -50, 40), ("GHOST", "GEN", 1, 10)]  # fmt: skip


def ten(name, first):
    return {f"{name}{band}": first if band == 1 else 0 for band in range(1, 11)}


def unit(duid, factor, start=OLD, end=OPEN, **more):
    return {"DUID": duid, "START_DATE": start, "END_DATE": end, "DISPATCHTYPE": "GENERATOR", "REGIONID": "VIC1",
            "TRANSMISSIONLOSSFACTOR": factor, **more}  # fmt: skip


def tables():
    link = {"INTERCONNECTORID": "V-SA", "EFFECTIVEDATE": OLD, "VERSIONNO": 1}
    equation = link | {"FROMREGIONLOSSSHARE": 0.5, "LOSSCONSTANT": 1, "LOSSFLOWCOEFFICIENT": 0, "IMPORTLIMIT": 200}
    offer = {"SETTLEMENTDATE": DAY, "BIDTYPE": "ENERGY"}
    return {
        "BID,BIDDAYOFFER_D": [offer | {"DUID": d, "DIRECTION": w, **ten("PRICEBAND", p)} for d, w, p, _ in OFFERS],
        "BID,BIDPEROFFER_D": [
            offer | {"DUID": d, "DIRECTION": w, "INTERVAL_DATETIME": end, "MAXAVAIL": mw, **ten("BANDAVAIL", mw)}
            for d, w, _, mw in OFFERS
            for end in ENDS
        ],
        "DISPATCH,REGIONSUM": [
            {"SETTLEMENTDATE": end, "REGIONID": zone, "INTERVENTION": run, "TOTALDEMAND": 100 + 900 * run, "UIGF": 80}
            for end in ENDS
            for zone in ("VIC1", "SA1")
            for run in (0, 1)
        ],
        "PARTICIPANT_REGISTRATION,DUDETAILSUMMARY": [
            unit("COAL#1", 0.9, end=NEW),
            unit("COAL#1", 0.75, start=NEW),
            unit("WIND1", 1, SCHEDULE_TYPE="SEMI-SCHEDULED"),
            unit("WIND2", 1, SCHEDULE_TYPE="SEMI-SCHEDULED"),
            unit("BESS", 0.98, DISPATCHTYPE="BIDIRECTIONAL", SECONDARY_TLF=0.8),
        ],
        "MARKET_CONFIG,INTERCONNECTOR": [{"INTERCONNECTORID": "V-SA", "REGIONFROM": "VIC1", "REGIONTO": "SA1"}],
        "MARKET_CONFIG,INTERCONNECTORCONSTRAINT": [
            equation | {"EXPORTLIMIT": 200},
            equation | {"EXPORTLIMIT": 150, "EFFECTIVEDATE": NEW, "VERSIONNO": 2},
            equation | {"EXPORTLIMIT": 1, "EFFECTIVEDATE": NEW},
        ],
        "MARKET_CONFIG,LOSSFACTORMODEL": [link | {"REGIONID": "SA1", "DEMANDCOEFFICIENT": 0}],
        "MARKET_CONFIG,LOSSMODEL": [link | {"MWBREAKPOINT": flow} for flow in (-200, 0, 200)],
    }


def imported(folder, content, **options):
    (folder / "in.zip").write_bytes(zipped(inner=zipped(report=mms(*content.items()))))
    meritbook.import_files("aemo", [folder / "in.zip"], folder / "out", **options)
    return folder / "out"


def column(out, table, name, field):
    return pl.read_parquet(out / table / "*.parquet").filter(unit=name)[field].to_list()


def test_the_market_clears_as_worked_by_hand(tmp_path):
    out = imported(tmp_path, tables())
    assert sorted(path.name for path in (out / "offers").iterdir()) == ["2025-06-30.parquet", "2025-07-01.parquet"]
    # Wind gives 80 of the 200 MW, shared 1 to 3. Coal sets the price: 45 / 0.9 until midnight, then 45 / 0.75.
    assert column(out, "unit_limits", "WIND2", "available_mw") == [60] * 4
    prices = meritbook.clear(meritbook.load_scenario(out / "scenario.yml")).prices.filter(zone="SA1")
    assert prices["price"].to_list() == pytest.approx([50, 50, 60, 60])
    assert f"{prices['interval_start'][0]:%d %H:%M}" == "30 13:50"
    assert pl.read_parquet(out / "series.parquet")["v_sa_forward_mw"].to_list() == [200, 200, 150, 150]
    assert pl.read_csv(out / "consumers.csv").select("name", "loss_factor").rows() == [("BESS_LOAD", 0.98)]
    assert "value_of_lost_load: 21300" in (out / "scenario.yml").read_text()  # 17,000 / 0.8 = 21,250
    assert "GHOST" in (out / "scenario.yml").read_text()


def test_every_row_is_accounted_for(tmp_path):
    ledger = pl.read_csv(imported(tmp_path, tables(), start="2025-07-01") / "accounting.csv")
    totals = ledger.group_by("table").agg(pl.first("rows_read"), pl.sum("rows"))
    assert totals["rows"].equals(totals["rows_read"])
    assert totals["rows"].sum() == sum(map(len, tables().values()))
    assert dict(ledger.filter(table="BIDPEROFFER_D").select("outcome", "rows").rows()) == {
        "used": 10,
        "outside the period": 12,
        "of a unit that is not registered in a region": 2,
    }


def test_a_rebid_counts_from_its_first_dispatch(tmp_path):
    content = {name: rows for name, rows in tables().items() if not name.startswith("BID")}
    versions = [("10:00", f"{DAY[:10]} 04:05:00", 1), ("23:50", ENDS[1], 2), ("23:51", "", 3), ("23:59", ENDS[3], 4)]
    for made, first, n in versions:
        key = {"SETTLEMENTDATE": DAY, "DUID": "COAL#1", "BIDTYPE": "ENERGY", "BIDOFFERDATE": f"{DAY[:10]} {made}:00"}
        content.setdefault("YESTBID,BIDDAYOFFER", []).append(key | {"FIRSTDISPATCH": first, **ten("PRICEBAND", n)})
        content.setdefault("YESTBID,BIDPEROFFER", []).extend(
            key | {"TRADINGPERIOD": f"2025/07/01 {end}:00", "MAXAVAIL": 900, **ten("BANDAVAIL", mw + n)}
            for end, mw in (("00:00", 100), ("00:30", 200))
        )
    out = imported(tmp_path, content)
    assert column(out, "offers", "COAL#1", "price") == [1, 2, 2, 4]
    assert column(out, "offers", "COAL#1", "mw") == [101, 102, 202, 204]


def test_unit_dispatch_gives_availability_and_ramps(tmp_path):
    rates = {"RAMPUPRATE": 600, "RAMPDOWNRATE": 120}
    dispatch = [
        {"SETTLEMENTDATE": end, "DUID": duid, "INITIALMW": mw, "AVAILABILITY": 30, **rates}
        for end in ENDS
        for duid, mw in (("BESS", -25), ("WIND1", 28))
    ]
    out = imported(tmp_path, tables() | {"DISPATCH,UNIT_SOLUTION": dispatch})
    limits = pl.read_parquet(out / "unit_limits" / "2025-07-01.parquet").drop("time").unique()
    by_unit = {name: tuple(values) for name, *values in limits.rows()}
    assert (by_unit["BESS"], by_unit["BESS_LOAD"]) == ((50, 600, 120, -25), (40, 120, 600, 25))
    assert (by_unit["WIND1"][0], by_unit["WIND2"][0]) == (30, 50)
    assert meritbook.clear(meritbook.load_scenario(out / "scenario.yml")).prices.height == 8


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.pop("MARKET_CONFIG,LOSSMODEL"), {}, "LOSSMODEL is missing.*NEMWEB"),
        (lambda t: t.pop("BID,BIDDAYOFFER_D"), {}, "BIDDAYOFFER_D is missing.*Bidmove_Complete"),
        (lambda t: t["BID,BIDDAYOFFER_D"].pop(0), {}, "row 9: The offer of COAL#1 .* no price.*2025-06-30"),
        (lambda t: t["BID,BIDPEROFFER_D"][3].update(MAXAVAIL=-1), {}, "negative volume"),
        (len, {"end": "2025-07-02"}, "They cover 2025-06-30 23:50 to 2025-07-01 00:10"),
        (len, {"start": "soon"}, "not a time"),
        (len, {"limits": "nomnal"}, "Did you mean 'nominal'"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, change, options, message):
    change(content := tables())
    with pytest.raises(InputError, match=message):
        imported(tmp_path, content, **options)
    assert not (tmp_path / "out").exists()


def test_importing_again_changes_nothing_and_another_period_is_refused(tmp_path):
    out = imported(tmp_path, tables())
    meritbook.import_files("aemo", [tmp_path / "in.zip"], out)
    with pytest.raises(InputError, match="another import"):
        meritbook.import_files("aemo", [tmp_path / "in.zip"], out, start="2025-07-01")
