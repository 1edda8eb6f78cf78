from meritbook.store.dbt_project import project_files
from meritbook.store.dictionary import generated_files


def test_the_generated_descriptions_are_current():
    stale = [path for path, text in generated_files().items() if project_files()[path] != text]
    assert not stale, "Run `python -m meritbook.store.dictionary`."
