"""ejacheck's own algorithms as a library. Like any other, it is given only the bare table."""

from functools import partial
from math import prod
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ejacheck import formats
from ejacheck.formats.layouts.packing import pack, unpack
from ejacheck.laws import matching
from ejacheck.libraries.library import Library
from ejacheck.mathematics.algebra import constructions, families, isotopes, subalgebras
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.blocks import ALL_FAMILIES
from ejacheck.mathematics.algebra.memo import per_algebra
from ejacheck.mathematics.arithmetic.conversion import number, plain
from ejacheck.mathematics.arithmetic.exact import Array, Exact, Scalar, floats
from ejacheck.mathematics.theory.algorithm1 import algorithm1
from ejacheck.mathematics.theory.elements import (
    adjugates,
    algebraic,
    cone,
    derivatives,
    geometry,
    spectrum,
)
from ejacheck.mathematics.theory.paper import at_a_point
from ejacheck.mathematics.theory.polynomials.operators import (
    jordan_form,
    operator_minimal_polynomial,
)
from ejacheck.mathematics.theory.tables.derivations import derivation_basis
from ejacheck.mathematics.theory.tables.standard import standard_form
from ejacheck.mathematics.theory.tables.verdict import (
    Verdict,
    check,
    classify,
    examined,
    witnesses_against,
)
from ejacheck.strategies.rounded import Stated

RUN_TERMS = 5_000  # enough for the Albert algebra in a dense basis
EXACT_PEIRCE_DIM = 10  # exact kernels are slow beyond this
_FAMILIES = {
    "orthant": families.orthant,
    "spin": families.spin,
    "real": families.real_symmetric,
    "complex": families.complex_hermitian,
    "quaternion": families.quaternion_hermitian,
    "octonion": families.octonion_hermitian,
}
_algorithm1 = per_algebra(partial(algorithm1, max_terms=RUN_TERMS))


def _as_printed(V: Algebra, x: Exact, symbolic: bool) -> list[Scalar]:
    return [*algorithm1(V, method="paper")(x)] if symbolic else [*at_a_point(V, x), 1]


def _coefficients(V: Algebra, x: Array) -> list[Scalar]:
    """The SymPy polynomials at x, term by term."""
    point = plain(x).tolist()
    written = _algorithm1(V) if _algorithm1(V).written_out else algorithm1(V)

    def value(exponents: tuple[int, ...], c: object) -> Scalar:
        power: Scalar = prod(t**k for t, k in zip(point, exponents, strict=True) if k)
        return number(c) * power

    return [*(sum(value(*term) for term in a.terms()) for a in written.coefficients), 1]


def _saved_and_loaded(_: Algebra, A: Algebra) -> Algebra:
    with TemporaryDirectory() as folder:
        formats.save(A, Path(folder, "table.json"))
        return formats.load(Path(folder, "table.json"))


def check_stated(stated: Stated) -> Verdict:
    if stated.matrices is None:
        assert stated.table is not None
        return examined(Algebra.from_table(stated.table, stated.gram), tol=stated.tol)[0]
    return examined(Algebra.from_basis(stated.matrices, tol=stated.tol))[0]


def _peirce(V: Algebra, frame: list[Array]) -> object:
    return spectrum.peirce(V, frame if V.dim <= EXACT_PEIRCE_DIM else [floats(c) for c in frame])


BUILTIN = Library(
    "ejacheck",
    layout="table",
    families=ALL_FAMILIES,
    max_size={"orthant": 3},  # each entry adds to the rank, and Algorithm 1 pays for that
    stress=["cancellation", "automorphisms"],
    product=algebraic.product,
    inner=algebraic.inner,
    unit=algebraic.unit,
    rank=algebraic.rank,
    regular_element=algebraic.regular_element,
    algorithm1=_algorithm1,
    as_printed=_as_printed,
    coefficients=_coefficients,
    degree=algebraic.degree,
    charpoly=algebraic.charpoly,
    minimal_polynomial=algebraic.minimal_polynomial,
    check=lambda V: examined(V)[0],
    classify=classify,
    check_floats=lambda _, stated: check_stated(stated),
    witnesses=lambda V: witnesses_against(*examined(V)),
    repairs=lambda V: check(V, prove=True).repairs,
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
    triple=algebraic.triple,
    adjugate=adjugates.adjugate,
    divide=algebraic.divide,
    in_cone=cone.in_cone,
    project=cone.project,
    distance=cone.distance,
    max_step=cone.max_step,
    nt_scaling=cone.nt_scaling,
    barrier=cone.barrier,
    barrier_gradient=cone.barrier_gradient,
    barrier_hessian=cone.barrier_hessian,
    project_derivative=derivatives.project_derivative,
    sqrt_derivative=derivatives.sqrt_derivative,
    log_derivative=derivatives.log_derivative,
    exp_derivative=derivatives.exp_derivative,
    power=geometry.power,
    inverse_sqrt=geometry.inverse_sqrt,
    geodesic=geometry.geodesic,
    geodesic_distance=geometry.geodesic_distance,
    exp_map=geometry.exp_map,
    log_map=geometry.log_map,
    transport=geometry.transport,
    pack=pack,
    unpack=unpack,
    family=lambda _, name, size: _FAMILIES[name](size),
    direct_sum=lambda _, A, B: families.direct_sum(A, B),
    from_basis=lambda _, matrices: Algebra.from_basis(plain(matrices)),
    matrix_algebra=lambda _, n, components: constructions.matrix_algebra(n, components),
    symmetrised=lambda _, A: constructions.symmetrised(A),
    hermitian_elements=lambda _, A, involution: constructions.hermitian_elements(A, involution),
    spin_factor=lambda _, form: constructions.spin_factor(form),
    isotope=isotopes.isotope,
    subalgebra=lambda _, A, elements: subalgebras.subalgebra(A, elements),
    saved_and_loaded=_saved_and_loaded,
    operator_minimal_polynomial=lambda _, A: operator_minimal_polynomial(A),
    jordan_form=lambda _, A: jordan_form(A),
    standard_form=standard_form,
    derivations=derivation_basis,
    generated_by=lambda _, matrices: np.array(Algebra.generated_by(plain(matrices)).matrices),
)
BUILTIN.native = True
# A share of the examples keeps the default run quick. `fuzz` gives these laws every one.
_ONE_IN_5 = "derivatives.* geometry.* triple.* functions.power functions.inverse_sqrt"
_ONE_IN_5 += " functions.adjugate"
_ONE_IN_16 = "standard_form structure.derivations automorphisms constructions.isotope"
BUILTIN.periods = {
    **dict.fromkeys(matching(_ONE_IN_5.split()), 5),
    **dict.fromkeys(matching(_ONE_IN_16.split()), 16),
}
