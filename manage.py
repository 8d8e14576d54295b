#!/usr/bin/env python3
"""The `indexdesk` command, for a checkout."""

import os
import sys
from pathlib import Path

VENV = Path(__file__).resolve().parent / ".venv"

if __name__ == "__main__":
    python = VENV / "bin" / "python"
    # Outside any virtual environment, use the one that ./scripts/run made.
    if sys.prefix == sys.base_prefix and python.exists() and Path(sys.executable) != python:
        os.execv(python, [str(python), *sys.argv])

    from indexapp.cli import main

    main()
