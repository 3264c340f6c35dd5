"""MariaDB and PostgreSQL for the recorder, each on a Unix socket in a temporary folder.

Every test of the recorder runs on SQLite, and those marked `databases` on these servers
too. With `MBUS_DATABASES=all`, all of them do. A test process starts a server when it
first needs it, and shares it with no other.
"""

from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import count
import os
from pathlib import Path
import pwd
import shutil
import signal
import subprocess
from tempfile import TemporaryDirectory
import time

from pymysql import converters
import pytest
from pytest_homeassistant_custom_component.patch_time import HAFakeDatetime
import pytest_socket
import sqlalchemy as sa

SQLITE = "sqlite"


@dataclass(frozen=True, kw_only=True)
class Kind:
    """How to run a server. The commands run in its folder, which `{folder}` names."""

    package: str
    prepare: str | None = None
    serve: str
    stop: signal.Signals
    url: str
    create: str
    """The statement that makes room for a test's tables, which `{name}` names."""


# Nothing here has to outlive a crash, so neither server waits for the disk.
KINDS = {
    "mariadb": Kind(
        package="mariadb-server-core",
        # Without accounts it needs no system tables. The folder keeps others out.
        serve="mariadbd --no-defaults --datadir={folder} --tmpdir={folder}"
        " --socket={folder}/socket --skip-networking --skip-grant-tables"
        " --innodb-flush-log-at-trx-commit=0 --innodb-flush-method=nosync"
        " --innodb-file-per-table=0 --innodb-log-file-size=16M --debug-no-sync",
        stop=signal.SIGKILL,
        url="mysql+pymysql://mbus@/{name}?unix_socket={folder}/socket&charset=utf8mb4",
        create="CREATE DATABASE {name} CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci",
    ),
    "postgresql": Kind(
        package="postgresql",
        prepare="initdb --pgdata=data --username=mbus --auth=trust --encoding=UTF8"
        " --no-locale --no-sync",
        serve="postgres -D data -k {folder} --listen_addresses= --fsync=off"
        " --synchronous_commit=off --full_page_writes=off",
        # At once, but with its child processes and its shared memory.
        stop=signal.SIGQUIT,
        url="postgresql+psycopg2://mbus@/postgres?host={folder}&port=5432"
        "&options=-csearch_path%3D{name}",
        # A database would be hundreds of files to copy and to delete.
        create="CREATE SCHEMA {name}",
    ),
}


def parametrize(metafunc):
    """Give a test of the recorder one run for each database that it is to run on."""
    wanted = os.environ.get("MBUS_DATABASES", "marked")
    if wanted not in ("marked", "all"):
        raise pytest.UsageError(f"MBUS_DATABASES is 'marked' or 'all', not {wanted!r}")
    if "recorded" in metafunc.fixturenames and (
        wanted == "all" or metafunc.definition.get_closest_marker("databases")
    ):
        metafunc.parametrize("database", [SQLITE, *KINDS])


@pytest.fixture
def database():
    """The kind of database that the recorder writes to."""
    return SQLITE


@pytest.fixture(scope="session")
def servers():
    """Return a function that gives the running server of a kind."""
    running = {}

    def server(name):
        if name not in running:
            running[name] = stack.enter_context(_running(KINDS[name]))
        return running[name]

    with ExitStack() as stack:
        yield server


@pytest.fixture
def recorder_db_url(recorder_db_url, database, servers):
    """Give the plugin's recorder an empty database."""
    if database == SQLITE:
        return recorder_db_url
    # The plugin lets a test make a Unix socket, but not connect one. This lasts one test.
    pytest_socket.socket_allow_hosts(["127.0.0.1"], allow_unix_socket=True)
    # PyMySQL goes by the exact type, and the plugin sees to that for MySQLdb only.
    converters.conversions[HAFakeDatetime] = converters.escape_datetime
    return servers(database).new_database()


class _Server:
    def __init__(self, kind, folder):
        self._kind, self._folder, self._numbers = kind, folder, count()

    def execute(self, statement):
        engine = sa.create_engine(
            self._url(""),
            isolation_level="AUTOCOMMIT",
            poolclass=sa.NullPool,
        )
        with engine.connect() as connection:
            connection.execute(sa.text(statement))

    def new_database(self):
        name = f"test_{next(self._numbers)}"
        self.execute(self._kind.create.format(name=name))
        return self._url(name)

    def _url(self, name):
        return self._kind.url.format(name=name, folder=self._folder)


@contextmanager
def _running(kind):
    # Not in pytest's folder: a socket's path must be short, and `nobody` must reach it.
    with (
        TemporaryDirectory(prefix="mbus-database-", dir="/tmp") as folder,
        (log := Path(folder, "log")).open("w") as output,
    ):
        options = {"cwd": folder, "env": {}, "stdout": output, "stderr": output}
        if os.geteuid() == 0:
            # Both servers refuse to run as root.
            user = pwd.getpwnam("nobody")
            os.chown(folder, user.pw_uid, user.pw_gid)
            options |= {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": ()}
        serve = _command(kind, kind.serve, folder)
        if kind.prepare and subprocess.call(
            _command(kind, kind.prepare, folder), **options
        ):
            pytest.fail(f"{kind.package} could not be set up:\n{log.read_text()}")
        with subprocess.Popen(serve, **options) as process:
            try:
                server = _Server(kind, folder)
                if not _answers(server, process):
                    pytest.fail(f"{kind.package} did not start:\n{log.read_text()}")
                yield server
            finally:
                process.send_signal(kind.stop)


def _command(kind, template, folder):
    name, *arguments = template.format(folder=folder).split()
    # Debian keeps both servers off an ordinary user's path.
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    path = os.pathsep.join([*os.get_exec_path(), "/usr/sbin", *map(str, versions)])
    if not (program := shutil.which(name, path=path)):
        pytest.skip(f"{name} is not installed: Debian has it in {kind.package}")
    return [program, *arguments]


def _answers(server, process):
    # A minute, counted in tries, since the test's clocks may be frozen.
    for _ in range(600):
        if process.poll() is not None:
            break
        try:
            server.execute("SELECT 1")
        except sa.exc.OperationalError:
            time.sleep(0.1)
        else:
            return True
    return False
