"""The process that keeps the embedded PostgreSQL up for as long as any other process holds the `database-users` lock.

It outlives a user that is killed, so the server is always shut down cleanly. Its output goes to the database log.
"""

import fcntl
import os
import pwd
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from indexapp.instance.errors import InstanceError
from indexapp.instance.home import Home, write_private
from indexapp.instance.log_files import LogFile
from indexapp.instance.programs import as_server, reachable_programs, server_account

ROLE = "indexdesk"
SERVER_SETTINGS = {
    "listen_addresses": "",
    "unix_socket_permissions": "0700",
    "shared_buffers": "256MB",
    "work_mem": "32MB",
    "jit": "off",
    # Notice a killed worker in the middle of a query, so that its job is recovered promptly.
    "client_connection_check_interval": "1s",
}


def keep(home: Home, running_lock: int) -> int:
    # A shell's background job ignores SIGINT; the server would inherit that and miss an early request to stop.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    _make_runtime(home.runtime)
    try:
        server = _start(home, running_lock)
        signal.signal(signal.SIGTERM, lambda *_: server.send_signal(signal.SIGINT))
        threading.Thread(target=_stop_when_unused, args=(home, server), daemon=True).start()
        LogFile(home.log("database")).follow(server.stdout).join()
        return server.wait()
    finally:
        shutil.rmtree(home.runtime)


def _stop_when_unused(home: Home, server: subprocess.Popen[bytes]) -> None:
    # Held until this process ends, so that a newcomer waits for the shutdown and then starts afresh.
    fcntl.flock(os.open(home.lock("database-users"), os.O_RDONLY), fcntl.LOCK_EX)
    server.send_signal(signal.SIGINT)


def _make_runtime(runtime: Path) -> None:
    if os.path.lexists(runtime):
        if runtime.is_symlink() or runtime.lstat().st_uid != os.geteuid():
            raise InstanceError(f"{runtime} is needed for the database socket but belongs to someone else. Remove it.")
        shutil.rmtree(runtime)
    runtime.mkdir(mode=0o700)
    (runtime / "socket").mkdir(mode=0o700)
    if os.geteuid() == 0:
        _give_to_server(runtime / "socket")
        runtime.chmod(0o711)
    # systemd's cleaning of /tmp passes over a locked folder.
    fcntl.flock(os.open(runtime, os.O_RDONLY), fcntl.LOCK_SH)


def _give_to_server(path: Path) -> None:
    account = server_account()
    if os.geteuid() == 0 and path.lstat().st_uid != account.pw_uid:
        for entry in (*path.rglob("*"), path):
            os.chown(entry, account.pw_uid, account.pw_gid, follow_symlinks=False)


def _start(home: Home, running_lock: int) -> subprocess.Popen[bytes]:
    programs = reachable_programs(home.runtime)
    folder = home.path / "postgres"
    folder.mkdir(mode=0o700, exist_ok=True)
    _give_to_server(folder)
    # An open folder can be entered without passing through its parents, which may be closed to the server's account.
    handle = os.open(folder, os.O_RDONLY)
    through_handle = Path(f"/proc/self/fd/{handle}")
    seen_by_server = through_handle if os.geteuid() == 0 and through_handle.exists() else folder
    options: dict[str, Any] = {"pass_fds": (handle, running_lock), **as_server()}

    data = folder / "data"
    if not data.exists():
        # Made under another name, so that an interrupted first start leaves no half-made cluster.
        shutil.rmtree(folder / "new", ignore_errors=True)
        locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]
        initdb = [f"{programs}/initdb", "-D", f"{seen_by_server}/new", "-U", ROLE, "--auth=reject", "--no-instructions"]
        subprocess.run([*initdb, *locale], check=True, **options)
        (folder / "new").rename(data)
    _admit_only_us(data)
    # We hold the running lock, so no server is alive, whichever process has that pid now.
    (data / "postmaster.pid").unlink(missing_ok=True)
    settings = [f"--{name}={value}" for name, value in SERVER_SETTINGS.items()]
    command = [f"{programs}/postgres", "-D", f"{seen_by_server}/data", "-k", f"{home.runtime}/socket", "-p", "5432"]
    return subprocess.Popen([*command, *settings], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)


def _admit_only_us(data: Path) -> None:
    owner = pwd.getpwuid(os.geteuid()).pw_name
    rules = {"pg_hba.conf": "local all all peer map=owner\n", "pg_ident.conf": f'owner "{owner}" {ROLE}\n'}
    for name, text in rules.items():
        write_private(data / name, text)
        _give_to_server(data / name)


if __name__ == "__main__":
    try:
        sys.exit(keep(Home(Path(sys.argv[1])), running_lock=int(sys.argv[2])))
    except (InstanceError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))
