"""A sweep: one run for each combination of some values. Workers clear, and only this process writes."""

import tempfile
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from meritbook import pipeline
from meritbook.gate import admit
from meritbook.ingest.scenario.loader import shown_path
from meritbook.ingest.scenario.overrides import as_parameters
from meritbook.listener import Listener
from meritbook.schema.errors import InputError, MeritbookError, Problem
from meritbook.store.archive import Archive
from meritbook.store.requests import Request
from meritbook.store.sweeps import Sweep
from meritbook.store.warehouse import Warehouse
from meritbook.sweep_plan import Plan, listed, make_plan, what_varies
from meritbook.sweep_pool import Pool, open_pool
from meritbook.sweep_processes import reason_of
from meritbook.sweep_task import Files, Variant, clear_variants, worker_version

SOURCES_AT_ONCE = 100
MOST_TWINS = 8
"""Runs with the same inputs share a task, and its answer holds the files of each."""


class SweepError(MeritbookError):
    """Some runs of a sweep failed. `run_ids` are the others, which are published."""

    def __init__(self, message: str, run_ids: list[str]) -> None:
        super().__init__(message)
        self.run_ids = run_ids


@dataclass
class Swept:
    """A sweep whose runs are pending, published or failed."""

    request: Request
    labels: dict[str, str]
    """The varied values of each run, in order."""
    is_new: bool
    failures: dict[str, str] = field(default_factory=dict)

    def conclude(self, archive: Archive, reasons: Mapping[str, str]) -> list[str]:
        """The runs, after a build that gave `reasons` for those that failed their audits."""
        reasons, published = {**reasons, **self.failures}, set(archive.run_ids())
        good = [run_id for run_id in self.labels if run_id in published and run_id not in reasons]
        if good:
            archive.answer(self.request, good[0])
        if failed := [run_id for run_id in self.labels if run_id not in good]:
            lines = [f"- {self.labels[run_id]}: {reasons.get(run_id, 'It failed its audits.')}" for run_id in failed]
            head = f"{len(failed):,} of {len(self.labels):,} runs failed. The same command repeats only those."
            raise SweepError("\n".join([head, *lines]), good)
        return good


def sweep(
    path: Path,
    vary: Mapping[str, Iterable[object]],
    overrides: Mapping[str, object],
    scheduler: str | None,
    workers: int | None,
    archive: Archive,
    listener: Listener,
) -> list[str]:
    if workers is not None and workers < 1:
        raise InputError(Problem(f"There cannot be {workers} workers", "Give 1 or more.", "--workers"))
    arguments = {"overrides": as_parameters(overrides), "vary": list(listed(vary).items())}
    request = Request("sweep", {"scenario": shown_path(path, archive.root), **arguments})
    with staged(path, request, archive, listener, scheduler, workers) as swept:
        result = Warehouse(archive).build(listener.step)
        for warning in result.warnings:
            listener.warn(warning)
        reasons = result.rejected | result.doubted
        for run_id in reasons.keys() - swept.labels.keys():
            listener.warn(reasons[run_id])
        return swept.conclude(archive, reasons)


@contextmanager
def staged(
    path: Path,
    request: Request,
    archive: Archive,
    listener: Listener,
    scheduler: str | None = None,
    workers: int | None = None,
) -> Iterator[Swept]:
    """Checks and clears a sweep, and holds the writer's lock for the build that audits its runs."""
    fixed = request.arguments["overrides"]
    varied = what_varies(path, dict(request.arguments["vary"]), fixed, archive.root, listener)
    with ExitStack() as locked:
        with tempfile.TemporaryFile() as spool, open_pool(scheduler, workers, listener) as pool:
            plan = make_plan(path, varied, fixed, spool, archive, listener)
            locked.enter_context(pipeline.gated(archive, listener))
            places = list(plan.sources.values())
            for first in range(0, len(places), SOURCES_AT_ONCE):
                admit(list(map(plan.fetch, places[first : first + SOURCES_AT_ONCE])), archive, listener)
            pipeline.warn_of(plan.notices, listener)
            is_new = archive.add_sweep(Sweep(plan.scenario, varied, list(plan.labels)))
            failures = _clear(plan, pool, archive, listener)
        yield Swept(request, plan.labels, is_new or bool(plan.unfinished), failures)


def _clear(plan: Plan, pool: Pool, archive: Archive, listener: Listener) -> dict[str, str]:
    """Each run is archived as soon as it is back. Returns why the others are not."""
    waiting = deque(
        twins[first : first + MOST_TWINS]
        for twins in plan.unfinished.values()
        for first in range(0, len(twins), MOST_TWINS)
    )
    total, left = len(plan.labels), sum(map(len, waiting))
    if left < total:
        listener.note(f"{total - left:,} of {total:,} runs are already archived.")
    if left:
        listener.step(f"Clearing {left:,} run{'s' * (left > 1)}")
    flying: dict[Future[list[Files]], list[Variant]] = {}
    failures: dict[str, str] = {}
    while waiting or flying:
        try:
            room = pool.in_flight()
        except MeritbookError as error:
            return {run_id: str(error) for run_id in plan.labels if not archive.has_run(run_id)} | failures
        while waiting and len(flying) < room:
            variants: list[Variant] = list(map(plan.fetch, waiting.popleft()))
            task = [variants[0].carried(), *variants[1:]]
            flying[pool.executor.submit(clear_variants, task, worker_version())] = variants
        for future in wait(flying, timeout=2, return_when=FIRST_COMPLETED).done:
            variants = flying.pop(future)
            try:
                folders = future.result()
            except Exception as error:
                failures |= {variant.run_id: reason_of(error) for variant in variants}
            else:
                for variant, files in zip(variants, folders, strict=True):
                    archive.stage_files(variant.run_id, variant.scenario, files)
            left -= len(variants)
            listener.progress(total - left, total)
    return failures
