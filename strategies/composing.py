"""Where Hypothesis makes the choices of a strategy."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

from hypothesis import strategies as st

T = TypeVar("T")


@st.composite
def composed(data: st.DrawFn, make: Callable[..., T], *arguments: object) -> T:
    return make(lambda n: data(_below(n)), *arguments)


@cache
def _below(n: int) -> st.SearchStrategy[int]:
    return st.integers(0, n - 1)
