"""The constituents route under load on loopback, for a 500-name index. Exits 1 if the target is missed.

Run from the project's root: python -m benchmarks.constituents
"""

import json
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

from tests.engine.markets import Line, Sample
from tests.instance.running import running_instance

TARGET_A_SECOND, NAMES, CALLERS, REQUESTS = 200, 500, 8, 2000
SESSIONS = list(pd.bdate_range("2025-02-03", "2025-05-06").strftime("%Y-%m-%d").drop(["2025-02-17", "2025-04-18"]))
ROUTE = "/api/v1/indices/sp500-esg/constituents/"


def call(port: int, token: str, path: str, body: object = None) -> Any:
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    connection.request("GET" if body is None else "POST", path, None if body is None else json.dumps(body), headers)
    return json.load(connection.getresponse())


def awaited(port: int, token: str, path: str, key: str) -> Any:
    for _ in range(600):
        if (answer := call(port, token, path)).get(key):
            return answer
        time.sleep(0.2)
    raise TimeoutError(answer)


def publish(port: int, analyst: str, approver: str) -> None:
    made = call(port, analyst, "/api/v1/rebalances/", {"index": "sp500-esg", "effective_date": "2025-04-30"})
    path = f"/api/v1/rebalances/{made['id']}/"
    signed = {"result_hash": awaited(port, analyst, path, "result_hash")["result_hash"]}
    for token, step in ((analyst, "submit/"), (approver, "approve/"), (approver, "publish/")):
        call(port, token, path + step, signed)


def load(port: int, token: str, expected: Any) -> list[float]:
    """One caller's share. Every answer must be whole, and the same."""
    connection, seconds, first = HTTPConnection("127.0.0.1", port, timeout=60), [], b""
    for _ in range(REQUESTS // CALLERS):
        start = time.perf_counter()
        connection.request("GET", ROUTE, headers={"Authorization": f"Bearer {token}"})
        body = connection.getresponse().read()
        seconds.append(time.perf_counter() - start)
        assert body == first if first else json.loads(body) == expected
        first = body
    return seconds


def main() -> int:
    # Of equal companies, the index takes the best three quarters.
    lines = [Line(f"S{number:03}", size=10, score=20 + number / 10) for number in range(NAMES * 4 // 3 + 1)]
    with tempfile.TemporaryDirectory() as folder:
        home, market = Path(folder, "home"), Sample(*lines, days=SESSIONS).folder(Path(folder, "market"))
        with running_instance(home, "--data", market) as instance:
            analyst, approver, client = (
                instance.manage("token", name).split()[-1] for name in ("analyst", "approver", "client")
            )
            publish(instance.port, analyst, approver)
            expected = awaited(instance.port, client, ROUTE, "results")
            database = psutil.Process(int((home / "postgres/data/postmaster.pid").read_text().split()[0]))
            servers = psutil.Process(instance.process.pid).children(recursive=True)
            web = [each for each in servers if "gunicorn" in " ".join(each.cmdline())]

            def cpu() -> list[float]:
                groups = (web, [database, *database.children()], [psutil.Process()])
                return [sum(sum(each.cpu_times()) for each in group) for group in groups]

            before, start = cpu(), time.perf_counter()
            with ThreadPoolExecutor(CALLERS) as pool:
                shares = [pool.submit(load, instance.port, client, expected) for _ in range(CALLERS)]
                seconds = [each for share in shares for each in share.result()]
            rate = len(seconds) / (time.perf_counter() - start)
            used = [(after - each) / len(seconds) * 1000 for after, each in zip(cpu(), before, strict=True)]
    print(f"{len(expected['results'])} names: {rate:.0f} requests a second (target {TARGET_A_SECOND})")
    print(f"95th percentile {statistics.quantiles(seconds, n=20)[-1] * 1000:.0f} ms, with {CALLERS} callers")
    print("CPU a request: web {:.2f} ms, PostgreSQL {:.2f} ms, callers {:.2f} ms".format(*used))
    return int(rate < TARGET_A_SECOND)


if __name__ == "__main__":
    sys.exit(main())
