import ctypes
import gc

import pyarrow as pa


def release_memory() -> None:
    """Gives freed memory back to the system. After reading a large market, the allocators would keep a gigabyte."""
    gc.collect()
    pa.default_memory_pool().release_unused()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
