"""What pytest's command line asks for. This module is loaded into every pytest run."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

DEFAULT_EXAMPLES = 500


class Options(NamedTuple):
    examples: int | None = None
    seed: int = 0
    out: Path = Path("reports")
    isolate: bool = False
    timeout: float | None = None
    shrink_time: float | None = None
    last_words: Callable[[str], None] = print  # shows text though the process is about to end
