"""One reader per kind of series file. A new publisher is one module here and one line in `READERS`."""

from meritbook.ingest.files.document import Document
from meritbook.ingest.readers import curve, plain, smard
from meritbook.ingest.readers.reader import Reader

READERS = (
    # The first that recognises a file reads it, so publishers come before the plain layouts.
    Reader("smard", smard.recognises, smard.read),
    Reader("long", plain.is_long, plain.read_long),
    Reader("wide", plain.is_wide, plain.read_wide),
    Reader("curve", curve.recognises, curve.read),
)


def reader_for(document: Document) -> Reader | None:
    return next((reader for reader in READERS if reader.recognises(document)), None)
