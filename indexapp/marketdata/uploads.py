"""Original files into the database and out again, byte for byte."""

import hashlib
import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import IO

import pyarrow as pa

from indexapp.core.errors import InvalidInput
from indexapp.marketdata.models import ImportFile, Upload, UploadChunk
from methodologies.host import limits

_CHUNK_BYTES = 1 << 22

File = tuple[str, bytes | IO[bytes]]


def keep(files: Sequence[File]) -> list[Upload]:
    if not files:
        raise InvalidInput("Choose at least one file.")
    if twice := [name for name, count in Counter(name for name, _ in files).items() if count > 1]:
        raise InvalidInput(f"Two files are named {twice[0]}. Rename one, or import them one after the other.")
    streams = {name: io.BytesIO(content) if isinstance(content, bytes) else content for name, content in files}
    for name, stream in streams.items():
        limits.check_size(name, stream.seek(0, io.SEEK_END))
    return [_keep(name, stream) for name, stream in streams.items()]


def _keep(name: str, stream: IO[bytes]) -> Upload:
    upload, digest = Upload.objects.create(name=name, content=b""), hashlib.sha256()
    stream.seek(0)
    while chunk := stream.read(_CHUNK_BYTES):
        digest.update(chunk)
        UploadChunk.objects.create(upload=upload, size=len(chunk), content=pa.compress(chunk, "zstd", asbytes=True))
    upload.sha256 = digest.hexdigest()
    upload.save(update_fields=["sha256"])
    return upload


def chunks_of(upload: Upload) -> Iterator[bytes]:
    yield bytes(upload.content)
    for pk in upload.chunks.order_by("pk").values_list("pk", flat=True):
        chunk = UploadChunk.objects.get(pk=pk)
        yield pa.decompress(chunk.content, chunk.size, "zstd", asbytes=True)


def content_of(upload: Upload) -> bytes:
    whole = io.BytesIO()
    whole.writelines(chunks_of(upload))
    return whole.getvalue()


def discard(upload_ids: Iterable[int]) -> None:
    """Deletes those that no import or upload page needs."""
    unused = Upload.objects.filter(pk__in=list(upload_ids), deliveries=None)
    unused.exclude(pk__in=ImportFile.objects.values("upload_id")).defer("content").delete()
