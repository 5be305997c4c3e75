"""The command line: parse, call, show."""

import gc
import os
import sys


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no matrix here is large, and its threads are slow to start
    try:
        # What the imports make lives to the end. Searching it for cycles would take a fifth of a short command's time.
        gc.disable()
        from selector.cli.app import app_for

        app = app_for(sys.argv[1:])
        gc.freeze()
        gc.set_threshold(50_000)
        gc.enable()
        app(prog_name="selector")
    except KeyboardInterrupt:  # while starting; a running command has its own message
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
    finally:
        gc.freeze()
