from concurrent.futures import ThreadPoolExecutor

import pytest

from meritbook.reports import report_path
from meritbook.reports.files import write_whole


@pytest.mark.parametrize("name", ["../../up", "/root", "a\\b", "..", "", "x\0y\n", "風" * 200, "C:con?"])
def test_a_report_stays_in_its_folder_whatever_the_scenario_is_called(tmp_path, name):
    path = report_path(tmp_path, name, "abc123")
    write_whole(path, b"page")
    assert list(tmp_path.iterdir()) == [path]
    assert path.name.endswith("-abc123.html") and not path.name.startswith((".", "-"))


def test_a_plain_name_is_kept(tmp_path):
    assert report_path(tmp_path, "Österreich 2019", "abc").name == "Österreich-2019-abc.html"


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(OSError):
        write_whole(tmp_path / "taken", b"page")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


def test_a_crashed_writers_draft_is_cleared_and_other_files_stay(tmp_path):
    for name in (f".{'0a' * 16}.part", ".notes.part"):
        (tmp_path / name).touch()
    write_whole(tmp_path / "page", b"page")
    assert sorted(path.name for path in tmp_path.iterdir()) == [".notes.part", "page"]


def test_writers_at_the_same_time_lose_nothing(tmp_path):
    pages = {f"page{number}": bytes([number]) * 100_000 for number in range(100)}
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda name: write_whole(tmp_path / name, pages[name]), pages))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == pages
