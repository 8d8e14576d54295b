"""How long each oversized file takes to be refused, alone in a process with 15 CPU seconds and 2.5 GB.

Run `.venv/bin/python benchmarks/limits.py [CASE...]` on Linux. The seconds include starting Python.
"""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT))

from tests.engine.reading import oversized  # noqa: E402

_SECONDS = 15
_FILLING = 200_000_000


def main(titles: list[str]) -> int:
    missed = 0
    for title in titles or oversized.CASES:
        with tempfile.TemporaryDirectory() as scratch:
            folder = oversized.write(Path(scratch), title, _FILLING)
            size = sum(path.stat().st_size for path in folder.iterdir())
            done = subprocess.run(
                [sys.executable, "-m", oversized.__name__, folder],
                cwd=ROOT,
                capture_output=True,
                text=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (_SECONDS, _SECONDS)),
            )
        if done.returncode:
            missed += 1
            print(f"{title}: FAILED with status {done.returncode}. {done.stderr[-300:]}", flush=True)
            continue
        found = json.loads(done.stdout)
        figures = f"{size / 1000:,.0f} KB, {found['seconds']:.1f} s, {found['peak'] / 1024:,.0f} MB"
        print(f"{title}: {figures}. {str(found['outcome'])[:110]!r}", flush=True)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
