"""The command line: parse, call, show."""

import sys


def main() -> None:
    try:
        from selector.cli.app import app

        app(prog_name="selector")
    except KeyboardInterrupt:  # while starting; a running command has its own message
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
