"""The command line: parse, call, show."""

import gc
import sys


def main() -> None:
    try:
        # What the imports make lives to the end. Searching it for cycles would take a fifth of a short command's time.
        gc.disable()
        from selector.cli.app import app

        gc.freeze()
        gc.enable()
        app(prog_name="selector")
    except KeyboardInterrupt:  # while starting; a running command has its own message
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
    finally:
        gc.freeze()
