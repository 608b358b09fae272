"""ejacheck's own algorithms as a library. Like any other, it is given only the bare table."""

from functools import partial

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.memo import per_algebra
from ejacheck.layouts.packing import pack, unpack
from ejacheck.libraries.library import Library
from ejacheck.libraries.operations import OPERATIONS
from ejacheck.theory.algorithm1 import algorithm1
from ejacheck.theory.elements import algebraic, cone, spectrum
from ejacheck.theory.tables.verdict import classify, examined

RUN_TERMS = 5_000  # enough for the Albert algebra in a dense basis

_THEORY = vars(algebraic) | vars(spectrum) | vars(cone)

BUILTIN = Library(
    "ejacheck",
    layout="table",
    **{name: _THEORY[name] for name in OPERATIONS if name in _THEORY},
).replacing(
    pack=pack,
    unpack=unpack,
    check=lambda V: examined(V)[0],
    classify=classify,
    operator=Algebra.L,
    algorithm1=per_algebra(partial(algorithm1, max_terms=RUN_TERMS)),
)
BUILTIN.native = True
