"""The quality gate: archives sources with their check results, and stops at an error."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from meritbook.ingest import quality
from meritbook.ingest.scenario.revisions import changes
from meritbook.listener import Listener
from meritbook.schema.errors import CheckError
from meritbook.schema.source import Source
from meritbook.store.archive import Archive

MOST_WARNINGS_SHOWN = 8


def admit(sources: Sequence[Source], archive: Archive, listener: Listener) -> list[Source]:
    """Returns the sources that were new. One that fails is archived too, so that its results can be queried."""
    new, errors, warnings = [], [], []
    _check_fleets(sources, archive, listener)
    for source in sources:
        record = source.record
        suite = quality.suite_version(record.kind)
        if (checks := archive.checks(record, suite)) is None:
            if record.kind in ("series", "fleet"):
                listener.step(f"Checking {record.file}")
            checks = quality.check(source)
            archive.add_checks(record, suite, checks)
        failed = [f"{record.file}: {check.message}" for check in checks if check.stops]
        errors += failed
        if archive.has_source(record):
            continue
        if record.kind == "series" and not failed:
            record = replace(record, notices=(*record.notices, *changes(source, archive.dataset(record.dataset))))
        archive.add(replace(source, record=record))
        new.append(source)
        for notice in record.notices:
            listener.note(f"  {PurePosixPath(record.file).name}: {notice}")
        warnings += [f"{record.file}: {check.message}" for check in checks if not check.success and not check.stops]
    warnings, errors = list(dict.fromkeys(warnings)), list(dict.fromkeys(errors))
    for warning in warnings[:MOST_WARNINGS_SHOWN]:
        listener.warn(warning)
    if len(warnings) > MOST_WARNINGS_SHOWN:
        listener.warn(f"{len(warnings) - MOST_WARNINGS_SHOWN} more warnings are in the table quality_checks.")
    if errors:
        raise CheckError("\n- ".join(["The quality gate stopped the work:", *errors]))
    return new


def _check_fleets(sources: Sequence[Source], archive: Archive, listener: Listener) -> None:
    """Several variants of a fleet are checked in one go."""
    suite = quality.suite_version("fleet")
    fleets = [s for s in sources if s.record.kind == "fleet" and archive.checks(s.record, suite) is None]
    if len(fleets) > 1:
        listener.step(f"Checking {len(fleets)} variants of {fleets[0].record.file}")
        for source, checks in zip(fleets, quality.check_fleets(fleets), strict=True):
            archive.add_checks(source.record, suite, checks)
