"""Damage that a parser lets through, and that would bring down the code behind it."""

import json
import re
from pathlib import Path
from typing import IO, Any

from meritbook.schema.errors import InputError, Problem

_SURROGATE = re.compile("[\ud800-\udfff]")


def damaged_parquet(file: str) -> InputError:
    return InputError(Problem("The Parquet file is truncated or damaged", "Download or save it again.", file))


def refuse_damaged_pages(source: Path | IO[bytes], file: str) -> None:
    """Polars trusts a Parquet page's header, and a false size there aborts the process. Arrow checks it."""
    import pyarrow as pa
    from pyarrow import parquet

    try:
        with parquet.ParquetFile(source, page_checksum_verification=True) as opened:
            rows = sum(batch.num_rows for batch in opened.iter_batches())
            if opened.metadata.num_columns and rows != opened.metadata.num_rows:
                raise damaged_parquet(file)
    except (pa.ArrowException, OSError, ValueError):
        raise damaged_parquet(file) from None


def refuse_half_characters(content: Any, file: str) -> None:
    """JSON can spell half of a surrogate pair, which no table can hold."""
    if half := _SURROGATE.search(json.dumps(content, ensure_ascii=False)):
        cause = f"The JSON holds {half[0]!a}, which is half a character"
        raise InputError(Problem(cause, "Download or save it again.", file))
