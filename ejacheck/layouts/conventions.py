"""What a library declares of the inputs that it takes and the accuracy that it gives."""

from dataclasses import dataclass

import numpy as np

from ejacheck.layouts.layout import Layout


@dataclass(eq=False, repr=False)
class Conventions:
    """`Library` checks these, and its docstring explains them."""

    layout: str | Layout
    families: tuple[str, ...]
    sums: bool
    min_size: int
    max_size: int | None
    rtol: float | None
    dtype: np.dtype[np.floating]
    exact: bool
    stress: tuple[str, ...]
    # It takes ejacheck's own arrays, both exact and float, and never rounds an exact one.
    native: bool = False

    @property
    def any_basis(self) -> bool:
        """Whether it works from a bare table."""
        return self.layout == "table"

    @property
    def layout_name(self) -> str:
        return self.layout if isinstance(self.layout, str) else self.layout.name

    @property
    def single_precision(self) -> bool:
        return self.dtype == np.float32
