"""Records that release 0.1.0 calculated under rules that have since been corrected. `__main__` tells their story."""

from pathlib import Path

BACKUP = Path(__file__).parent / "0.1.0.backup"
PACK = Path(__file__).parent / "0.1.0-capped.zip"
