import gzip
import io
import zipfile
from datetime import datetime

import polars as pl
import pytest
import xlsxwriter

from meritbook.ingest.files import unpacking
from support.saved_files import read, refusal, starts

CLEAN = "time,süd_mw\n2024-03-13 22:00,1234.5\n2024-03-13 23:00,-0.25\n"
TIMES = [datetime(2024, 3, 13, 22), datetime(2024, 3, 13, 23)]


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return buffer.getvalue()


def workbook(values, sheets=("a",)):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd.mm.yy hh:mm"}) as book:
        for name in sheets:
            sheet = book.add_worksheet(name)
            sheet.write("B2", "A title")
            sheet.write_row("B4", ["Time", "Süd MW"])
            sheet.write_column("B5", TIMES)
            for i, value in enumerate(values):
                sheet.write_formula(4 + i, 2, "=1/0", None, value) if value == "#DIV/0!" else sheet.write(
                    4 + i, 2, value
                )
    return buffer.getvalue()


def parquet():
    buffer = io.BytesIO()
    times = pl.Series(TIMES).dt.replace_time_zone("Europe/Berlin")
    pl.DataFrame({"süd_mw": [1234.5, -0.25], "__index_level_0__": times}).write_parquet(buffer)
    return buffer.getvalue()


SAME = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.encode("utf-16"),
    "utf16 unmarked": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "cr": CLEAN.replace("\n", "\r"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "german": "Last, 2024\n\nZeit;;Süd [MW];\n13.03.2024 23:00;;−0,25;\n;;;\n13.03.2024 22:00;;1.234,5;\nQuelle: x\n",
    "american": 'Date, Time, Süd MW\n3/13/2024, 10:00 PM, "1,234.50"\n3/13/2024, 11:00 PM, (0.25)\n',
    "month names": 'time;süd_mw\n"Wed, Mar 13, 2024 22:00";1 234.5\n13 März 2024 23:00;-25%\n',
    "excel days": "time,süd_mw\n45364.916667,1234.5\n45364.958333,-0.25\n",
    "offsets": "time,süd_mw\n2024-03-13T21:00:00.000Z,1234.5\n2024-03-14T08:00+1000,-0.25\n",
    "index, units": ",time,süd_mw,note\n,,[MW],\n0,2024-03-13 22:00,1234.5,ok\n1,2024-03-13 23:00,-0.25,\n",
    "nested": gzip.compress(zipped(a=gzip.compress(CLEAN.encode()))),
    "members": zipped(a=CLEAN[:-23], b="time,süd_mw\n2024-03-13 23:00,-0.25\n", readme="Read me"),
    "xlsx": workbook([1234.5, "-0,25"]),
    "parquet": parquet(),
}


@pytest.mark.parametrize("form", SAME)
def test_every_way_to_save_gives_the_same_series(form):
    source = read(SAME[form])
    assert starts(source) == ["2024-03-13 21:00", "2024-03-13 22:00"]
    assert source.frame.select("name", "unit", "hours", "value").rows() == [
        ("süd_mw", "MW", 1, 1234.5),
        ("süd_mw", "MW", 1, -0.25),
    ]


def test_cells_keep_their_lines():
    assert read(SAME["german"]).frame["source_row"].to_list() == [6, 4]
    assert read(SAME["xlsx"]).frame["source_row"].to_list() == [5, 6]


def test_a_workbook_keeps_every_digit():
    assert read(workbook([5.3499021701e-08, 1.234])).frame["value"].to_list() == [5.3499021701e-08, 1.234]


def test_a_guessed_encoding_is_noted():
    assert "Windows-1252" in read(SAME["cp1252"]).record.notices[0]


REFUSED = {
    "empty": b"",
    "binary": bytes(range(256)),
    "web page": "<!DOCTYPE html><html>404</html>",
    "JSON": '{"a": 1}',
    "packed file is truncated": gzip.compress(CLEAN.encode())[:-9],
    "Parquet file is truncated": parquet()[:-9],
    "half a character": '{"a": "\\ud800"}',
    "column of values holds times": "time,series,value\nsoon,a,2024-03-31 02:30\nlater,a,1500\n",
    "row 3: The row has 1 field": CLEAN[:-10],
    "row 2: The row has 3 fields": CLEAN.replace("1234.5", "1234,5"),
    "row 3: A quote opens": CLEAN.replace("-0.25", '"-0.25'),
    "no rows of data": "time,x\n",
    "row 3: '1,5' in column 'x' is not a number": "time;x\n2024-01-01;2.5\n2024-01-02;1,5\n",
    "--decimal": "time;x\n2024-01-01;1.234\n2024-01-02;7\n",
    "--date-order": "time,x\n01/02/2024,1\n02/02/2024,2\n",
    "--sheet": workbook([1, 2], "ab"),
    "row 6: '#DIV/0!'": workbook([1, "#DIV/0!"]),
    "row 3: '2024-02-30' in column 'time' is not a time": "time,x\n2024-02-29,1\n2024-02-30,2\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_gets_one_line(cause):
    message = refusal(REFUSED[cause])
    assert cause in message
    assert "\n" not in message


def test_a_false_count_in_a_parquet_page_is_refused():
    """In Thrift's compact form, 2c opens the data page's header and 15 its count of values: 0e is 7, and 0d is -7."""
    pl.DataFrame({"x": [0.5 * i for i in range(6)] + [None]}).write_parquet(sound := io.BytesIO())
    assert sound.getvalue().count(b"\x2c\x15\x0e") == 1
    assert "Parquet file is truncated or damaged" in refusal(sound.getvalue().replace(b"\x2c\x15\x0e", b"\x2c\x15\x0d"))


def test_options_settle_what_is_ambiguous():
    assert read(REFUSED["--decimal"], decimal=",").frame["value"].to_list() == [1234, 7]
    assert read(REFUSED["--decimal"].replace(";", ",")).frame["value"].to_list() == [1.234, 7]
    assert starts(read(REFUSED["--date-order"], date_order="mdy"))[0] == "2024-01-01 23:00"
    assert read(REFUSED["--sheet"], sheet="b").frame.height == 2


@pytest.mark.parametrize("packed", [gzip.compress(b"0" * 2000), zipped(a="0" * 600, b="0" * 600), b"0" * 2000])
def test_size_limits(monkeypatch, packed):
    monkeypatch.setattr(unpacking, "MOST_UNPACKED_BYTES", 1000)
    monkeypatch.setattr(unpacking, "MOST_FILE_BYTES", 1000)
    assert "limit" in refusal(packed)
