"""A month's report, next month's download, a revision and a bad file, in one workspace."""

import pytest

import meritbook
from meritbook.store.archive import Archive
from support.commands import files_of, meritbook_command
from support.scenarios import load, write_scenario

PRICES = "Datum von;Datum bis;Deutschland/Luxemburg [€/MWh] Originalauflösungen;Frankreich [€/MWh] Originalauflösungen"
OUTPUT = "Datum von;Datum bis;Wind Onshore [MWh] Originalauflösungen;Erdgas [MWh] Originalauflösungen"


def download(path, header, day, values):
    """Three hours in SMARD's layout."""
    rows = [f"{day} {10 + h}:00;{day} {11 + h}:00;{value},00;{h + 1},00" for h, value in enumerate(values)]
    path.write_text("\n".join([header, *rows, ""]), encoding="utf-8-sig")
    return path


def wind(book, run):
    query = """select capture_price from market_values
        where run_id = ? and technology = 'wind_onshore' and period = 'month' order by period_start"""
    return book.sql(query, [book.resolve(run)])["capture_price"].to_list()


def test_recurring_use(tmp_path):
    (data := tmp_path / "data").mkdir()
    january = (
        download(data / "p1.csv", PRICES, "31.01.2024", [10, 20, 60]),
        download(data / "g1.csv", OUTPUT, "31.01.2024", [1, 1, 2]),
    )
    first = meritbook_command("market-value", *january, cwd=tmp_path).stdout.split()[-1]
    book = meritbook.Workspace(tmp_path)
    assert wind(book, first) == [(10 + 20 + 120) / 4]

    assert [path.name for path in book.refresh()] == ["index.html"]
    before = files_of(tmp_path / "archive"), files_of(tmp_path / "reports")
    assert book.market_value(*january) == first
    book.refresh()
    assert (files_of(tmp_path / "archive"), files_of(tmp_path / "reports")) == before

    download(data / "p1.csv", PRICES, "31.01.2024", [10, 20, 80])
    download(data / "p2.csv", PRICES, "01.02.2024", [5, 6, 7])
    download(data / "g2.csv", OUTPUT, "01.02.2024", [0, 3, 0])
    (data / "twice.csv").write_text("time,x_mw\n2024-01-01T00:00Z,1\n2024-01-01T01:00Z,1\n2024-01-01T01:00Z,2\n")
    done = meritbook_command("refresh", cwd=tmp_path, status=1)
    assert "It revises 1 value of price_de_lu at 2024-01-31 11:00 UTC: from 60 to 80 EUR/MWh." in done.stderr
    assert "twice.csv" in done.stderr.partition("Error")[2]
    second = book.resolve("market_value_DE")
    assert (wind(book, first), wind(book, second)) == ([37.5], [47.5, 6])
    assert "from 60 to 80" in book.report_path(second).read_text()
    assert book.report_path(second).name in (tmp_path / "reports/index.html").read_text()
    assert meritbook.clear(Archive(tmp_path).load_scenario(first)).prices["price"].to_list() == [10, 20, 60]

    with pytest.raises(meritbook.CheckError):
        book.refresh()
    (data / "twice.csv").unlink()
    assert [path.name for path in book.refresh()] == ["index.html"]
    assert book.runs().height == 2


@pytest.mark.slow
def test_refresh_repeats_only_the_affected_scenario(tmp_path):
    book = meritbook.Workspace(tmp_path)
    one, two = (write_scenario(tmp_path / name, name=name, demands=[load(5)]) for name in ("one", "two"))
    first = [book.run(one, {"demands.load.mw": 6}, report=False), book.run(two, report=False)]
    write_scenario(tmp_path / "one", name="one", demands=[load(5), load(1, "more")])
    book.refresh()
    assert book.resolve("two") == first[1]
    assert book.sql("select demand_mwh from zone_results where run_id = ?", [book.resolve("one")]).item() == 7


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02" * 99, b"<!DOCTYPE html><html><body>503</body></html>"])
def test_a_bad_file_changes_nothing(tmp_path, content):
    (tmp_path / "bad.csv").write_bytes(content)
    good = download(tmp_path / "p.csv", PRICES, "31.01.2024", [1, 2, 3])
    with pytest.raises(meritbook.InputError, match=r"bad\.csv") as caught:
        meritbook.Workspace(tmp_path / "book").market_value(good, tmp_path / "bad.csv")
    assert "\n" not in str(caught.value)
    assert not (tmp_path / "book").exists()
