"""ejacheck's own algorithms as a library. Like any other, it is given only the bare table."""

from functools import partial

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.memo import per_algebra
from ejacheck.arithmetic.exact import Array, floats
from ejacheck.layouts.packing import pack, unpack
from ejacheck.libraries.library import Library
from ejacheck.theory.algorithm1 import algorithm1
from ejacheck.theory.elements import algebraic, cone, spectrum
from ejacheck.theory.tables.verdict import classify, examined

RUN_TERMS = 5_000  # enough for the Albert algebra in a dense basis
EXACT_PEIRCE_DIM = 10  # exact kernels are slow beyond this


def _peirce(V: Algebra, frame: list[Array]) -> object:
    return spectrum.peirce(V, frame if V.dim <= EXACT_PEIRCE_DIM else [floats(c) for c in frame])


BUILTIN = Library(
    "ejacheck",
    layout="table",
    product=algebraic.product,
    inner=algebraic.inner,
    unit=algebraic.unit,
    rank=algebraic.rank,
    regular_element=algebraic.regular_element,
    algorithm1=per_algebra(partial(algorithm1, max_terms=RUN_TERMS)),
    charpoly=algebraic.charpoly,
    minimal_polynomial=algebraic.minimal_polynomial,
    check=lambda V: examined(V)[0],
    classify=classify,
    eigenvalues=spectrum.eigenvalues,
    min_eigenvalue=spectrum.min_eigenvalue,
    spectral=spectrum.spectral,
    operator=Algebra.L,
    peirce=_peirce,
    trace=algebraic.trace,
    det=algebraic.det,
    inverse=algebraic.inverse,
    sqrt=cone.sqrt,
    exp=cone.exp,
    log=cone.log,
    quadratic=algebraic.quadratic,
    divide=algebraic.divide,
    in_cone=cone.in_cone,
    project=cone.project,
    distance=cone.distance,
    max_step=cone.max_step,
    nt_scaling=cone.nt_scaling,
    barrier=cone.barrier,
    barrier_gradient=cone.barrier_gradient,
    barrier_hessian=cone.barrier_hessian,
    pack=pack,
    unpack=unpack,
)
BUILTIN.native = True
