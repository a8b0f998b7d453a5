"""Working in batches, without asking the system for each batch's memory anew."""

import numpy as np


def keep_freed_memory() -> None:
    """Once it has freed a block this large, glibc stops handing smaller ones back to the system.

    Fetching them again would cost up to a fifth of the time. The block is never touched.
    """
    np.empty(24_000_000, np.uint8)
