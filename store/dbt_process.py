"""The script that runs dbt in a process of its own, since dbt keeps its lock on the database until it exits."""

import gc
import os
import sys
import threading


def exit_with_parent() -> None:
    """Standard input closes when the parent dies. An orphan must not write into the next writer's build."""
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    threading.Thread(target=exit_with_parent, daemon=True).start()
    gc.disable()  # The process is brief, and collecting while dbt's many classes load only costs time.
    from dbt.cli.main import dbtRunner

    result = dbtRunner().invoke(sys.argv[1:])
    if result.exception:
        print(result.exception)
    sys.stdout.flush()
    os._exit(0 if result.success else 1)


if __name__ == "__main__":
    main()
