"""Other formats to scenarios. A new kind is one module here and one line in `IMPORTERS`.

An importer takes the files' paths, and its options as keyword-only arguments. It writes nothing.
"""

from collections.abc import Callable

from meritbook.ingest.importers import plants
from meritbook.ingest.importers.folder import Imported

IMPORTERS: dict[str, Callable[..., Imported]] = {
    "plants": plants.import_plants,
}
