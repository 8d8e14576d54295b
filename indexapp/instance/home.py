"""The instance's folder. Naming a path in it writes nothing."""

import hashlib
import os
import secrets
import tempfile
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from indexapp.instance.errors import InstanceError
from indexapp.instance.locks import locked

SOURCE_ROOT = Path(__file__).resolve().parents[2]
IN_CHECKOUT = (SOURCE_ROOT / "manage.py").exists()
# Holds `templates/` and `static/`, which the wheel carries inside the package.
ASSETS_ROOT = SOURCE_ROOT if IN_CHECKOUT else SOURCE_ROOT / "indexapp"


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def from_environment(cls) -> "Home":
        if chosen := os.environ.get("INDEXDESK_HOME"):
            return cls(Path(chosen).expanduser().resolve())
        return cls(SOURCE_ROOT / ".indexdesk" if IN_CHECKOUT else platformdirs.user_data_path("indexdesk").resolve())

    @property
    def fingerprint(self) -> str:
        """A short name that differs between the instances on one machine."""
        return hashlib.sha256(os.fsencode(self.path)).hexdigest()[:16]

    @property
    def runtime(self) -> Path:
        """Holds the database socket, whose path is limited to about 100 bytes. TMPDIR may differ between shells."""
        return Path("/tmp") / f"indexdesk-{self.fingerprint}"

    @property
    def logins(self) -> Path:
        return self.path / "logins.txt"

    def log(self, name: str) -> Path:
        return self.path / "logs" / f"{name}.log"

    def lock(self, name: str) -> Path:
        return self.path / "locks" / name

    def create(self) -> None:
        try:
            for folder in (self.path, self.path / "logs", self.path / "locks"):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InstanceError(f"Cannot use {self.path} as INDEXDESK_HOME: {error.strerror}.") from error

    def secret_key(self) -> str:
        """The key that signs sessions, generated on first use."""
        file = self.path / "secret-key"
        self.create()
        with locked(self.lock("secret-key")):
            if not file.exists():
                write_private(file, secrets.token_urlsafe(50))
        return file.read_text().strip()


def write_private(file: Path, text: str) -> None:
    """Replace a file in one step, readable by its owner alone."""
    with tempfile.NamedTemporaryFile("w", dir=file.parent, delete=False) as draft:
        draft.write(text)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(file)
