"""The process's peak memory. `resource` would report its parent's, where that was greater."""

import re
from pathlib import Path


def peak_megabytes():
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
