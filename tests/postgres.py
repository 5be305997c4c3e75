"""A real PostgreSQL, started for the tests and benchmarks."""

import os
import secrets
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

# Debian keeps the server's programs off the path.
_FOLDERS = [os.environ.get("PATH", ""), *map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))]
INITDB = shutil.which("initdb", path=os.pathsep.join(_FOLDERS))


@contextmanager
def postgres_server():
    """Give a function that makes a new, empty database and returns its URL. The server has only a private socket."""
    user = "nobody" if os.geteuid() == 0 else None  # it declines to run as root
    with tempfile.TemporaryDirectory(prefix="pg") as folder:

        def run(program, *arguments):
            command = [Path(INITDB).resolve().with_name(program), *arguments]
            subprocess.run(command, check=True, user=user, cwd=folder, stdout=subprocess.DEVNULL)

        def new_database():
            run("createdb", "-h", folder, "-U", "postgres", name := f"db_{secrets.token_hex(6)}")
            return f"postgresql://postgres:@/{name}?host={folder}"

        if user:
            shutil.chown(folder, user)
        run("initdb", "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", f"-h '' -k {folder}")
        try:
            yield new_database
        finally:
            run("pg_ctl", "stop", "-D", "data", "-m", "immediate")
