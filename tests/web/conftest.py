import os
import re
import shutil
import signal
from contextlib import ExitStack

import pytest

from tests.helpers import start


@pytest.fixture
def serve():
    """Start `selector serve` on a free loopback port, and return its address."""
    with ExitStack() as stack:

        def served(db, *options, **environment):
            server = stack.enter_context(
                start("serve", "--port", 0, "--db", db, *options, env=os.environ | environment)
            )
            stack.callback(stop, server)
            return re.search(r"http://[\d.]+:\d+", server.stderr.readline())[0]

        def stop(server):
            server.send_signal(signal.SIGINT)
            assert "Traceback" not in server.communicate(timeout=60)[1]

        yield served


@pytest.fixture
def copy(generic, sqlite):
    return shutil.copy(generic, sqlite)
