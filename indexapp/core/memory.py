import ctypes
import gc

import psutil
import pyarrow as pa


def memory_held() -> int:
    """This process's resident bytes."""
    return int(psutil.Process().memory_info().rss)


def release_memory() -> None:
    """Gives freed memory back to the system. After reading a large market, the allocators would keep a gigabyte."""
    gc.collect()
    pa.default_memory_pool().release_unused()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
