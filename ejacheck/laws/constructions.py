"""The ways to make an algebra, each held to a table written out from its definition."""

from collections.abc import Iterator

import numpy as np

from ejacheck.harness.errors import only_on
from ejacheck.harness.law import Sides, Topic
from ejacheck.harness.operation import Parameter, element, operation
from ejacheck.harness.oracles.definitions import full_matrices, in_basis, standard_table
from ejacheck.harness.oracles.matrices import COMPONENTS, real_matrices
from ejacheck.harness.values.element import Integers, Point
from ejacheck.harness.values.kind import Kind
from ejacheck.harness.values.matrix import ARRAY
from ejacheck.harness.values.number import INTEGER
from ejacheck.harness.values.sample import SAMPLE, Sample
from ejacheck.harness.values.table import SUBALGEBRA, TABLE
from ejacheck.harness.view import LibraryView
from ejacheck.mathematics.algebra.algebra import Algebra, Sum
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import (
    Array,
    Exact,
    as_exact,
    block_diagonal,
    dot,
    floats,
    identity,
    stack,
)

topic = Topic()

_NAME: Kind[str] = Kind()
_A, _SIZE = Parameter("A", TABLE), Parameter("size", INTEGER)

family = operation("family", Parameter("name", _NAME), _SIZE, returns=TABLE, table_only=True)
direct_sum = operation("direct_sum", _A, Parameter("B", TABLE), returns=TABLE, table_only=True)
from_basis = operation("from_basis", Parameter("matrices", ARRAY), returns=TABLE, table_only=True)
matrix_algebra = operation(
    "matrix_algebra", _SIZE, Parameter("components", INTEGER), returns=TABLE, table_only=True
)
symmetrised = operation("symmetrised", _A, returns=TABLE, table_only=True)
hermitian_elements = operation(
    "hermitian_elements", _A, Parameter("involution", ARRAY), returns=TABLE, table_only=True
)
spin_factor = operation("spin_factor", Parameter("form", ARRAY), returns=TABLE, table_only=True)
isotope = operation("isotope", element("u"), returns=TABLE, degree=2, table_only=True)
subalgebra = operation(
    "subalgebra", _A, Parameter("elements", ARRAY), returns=SUBALGEBRA, table_only=True
)
saved_and_loaded = operation("saved_and_loaded", _A, returns=TABLE, table_only=True)


@topic.identity("constructions.families", family, sample=SAMPLE)
def families(view: LibraryView, sample: Sample) -> Iterator[Sides]:
    """each family has the table and the Gram matrix of its real matrices"""
    expected = standard_table(sample.family, sample.size)
    yield from _same(family(view, sample.family, sample.size), expected)


@topic.identity("constructions.direct_sum", direct_sum, sample=SAMPLE)
def sums(view: LibraryView, sample: Sample) -> Iterator[Sides]:
    """a direct sum has its summands' tables along the diagonal, in whatever basis each is"""
    standard, line = standard_table(sample.family, sample.size), standard_table("real", 1)
    n, (S, inverse) = standard.dim, sample.shears(standard.dim)
    block, last = Sum([Block(sample.family, sample.size)]), Sum([Block("real", 1)])
    table, gram = as_exact(standard.constants), as_exact(standard.form)
    moved = Algebra(in_basis(table, S, inverse), S.T @ gram @ S)
    for A, B, first in (
        (block, last, standard),
        (block.change_basis(S), last, moved),
        (moved, line, moved),
    ):
        T, G = np.zeros((n + 1,) * 3), np.zeros((n + 1,) * 2)
        T[:n, :n, :n], G[:n, :n] = floats(first.constants), floats(first.form)
        T[n, n, n] = G[n, n] = 1
        yield from _same(direct_sum(view, A, B), Algebra(T, G))


@topic.identity("constructions.from_basis", from_basis, sample=SAMPLE)
def spans(view: LibraryView, sample: Sample) -> Iterator[Sides]:
    """a basis of symmetric matrices has the table of (XY + YX)/2, exactly or in floats"""
    only_on(sample.family in ("real", "complex", "quaternion"))
    table = as_exact(standard_table(sample.family, sample.size).constants)
    S, inverse = sample.shears(len(table))
    real = real_matrices(sample.family, sample.size)
    matrices, expected = stack([real.matrix(b) for b in S.T]), in_basis(table, S, inverse)
    yield Sides(from_basis(view, matrices).constants, expected, _size(expected), "table")
    t, condition = np.sqrt(0.3), _size(S) * _size(inverse) * len(table)
    got = from_basis(view, t * floats(matrices)).constants
    yield Sides(
        got, t * floats(expected), condition * _size(expected), "table in floats", ARRAY.general
    )


@topic.identity("constructions.matrix_algebra", matrix_algebra, sample=SAMPLE)
def all_matrices(view: LibraryView, sample: Sample) -> Sides:
    """matrix units multiply as E_ij E_jk = E_ik"""
    n, d = _order_and_components(sample)
    return Sides(matrix_algebra(view, n, d).constants, full_matrices(n, d)[0], what="table")


@topic.identity("constructions.symmetrised", symmetrised, sample=SAMPLE)
def symmetrising(view: LibraryView, sample: Sample) -> Sides:
    """A⁺ has the product (xy + yx)/2"""
    table = sample.integers(sample.size, sample.size, sample.size)
    expected = Exact(table.num + np.einsum("ijk->jik", table.num), 2)
    return Sides(symmetrised(view, Algebra(table)).constants, expected, what="table")


@topic.identity("constructions.hermitian_elements", hermitian_elements, sample=SAMPLE)
def hermitian(view: LibraryView, sample: Sample) -> Sides:
    """the matrices that the conjugate transpose fixes are a matrix block, in its standard basis"""
    table, star = full_matrices(*_order_and_components(sample))
    expected = standard_table(sample.family, sample.size).constants
    return Sides(hermitian_elements(view, Algebra(table), star).constants, expected, what="table")


@topic.identity("constructions.spin_factor", spin_factor, sample=SAMPLE)
def spin_factors(view: LibraryView, sample: Sample) -> Sides:
    """J(V, f) has (s, x)∘(t, y) = (st + f(x, y), sy + tx)"""
    half = sample.integers(sample.size, sample.size)
    f, I = half + half.T, identity(sample.size + 1).num
    table = np.einsum("i,jk->ijk", I[0], I) + np.einsum("j,ik->ijk", I[0], I)
    table[0, 0, 0], table[1:, 1:, 0] = 1, f.num
    return Sides(spin_factor(view, f).constants, Exact(table), 1, "table")


@topic.identity("constructions.isotope", isotope, x=Point(), u=Integers(0), v=Integers(1))
def isotopes(view: LibraryView, x: Element, u: Element, v: Element) -> Iterator[Sides]:
    """the isotope by x has the product {u, x, v} and the inner product ⟨u, Q(x)v⟩"""
    V, known, W = view.algebra, view.known, isotope(view, x)
    yield Sides(W.dim, V.dim, what="dimension")
    if W.dim != V.dim:
        return
    a, b = V.from_origin(u.coordinates), V.from_origin(v.coordinates)
    scale = 3 * known.size(u) * known.size(x) * known.size(v)
    yield Sides(Element(V.to_origin(W.mul(a, b))), known.triple(u, x, v), scale, "product")
    scale = 3 * known.norm(u) * known.size(x) ** 2 * known.norm(v)
    yield Sides(dot(a @ W.form, b), known.inner(u, known.quadratic(x, v)), scale, "inner product")


@topic.identity("constructions.subalgebra", subalgebra, sample=SAMPLE)
def subalgebras(view: LibraryView, sample: Sample) -> Iterator[Sides]:
    """elements of one block generate the span that they are known to, with its product"""
    block, line = standard_table(sample.family, sample.size), standard_table("real", 1)
    table = as_exact(block_diagonal([block.constants, line.constants], ndim=3))
    n, (S, inverse) = len(table), sample.shears(len(table))
    gram = as_exact(block_diagonal([block.form, line.form]))
    A = Algebra(in_basis(table, S, inverse), S.T @ gram @ S)
    generators, span = _generators_and_span(sample, identity(n)[:-1])
    onto_the_span = span.T @ span  # its rows are some of the standard basis vectors
    exactly = generators @ inverse.T
    for elements in exactly, floats(exactly) * 0.3**0.5:
        W, B = subalgebra(view, A, elements)
        yield Sides((W.dim, *B.shape), (len(span), n, len(span)), what="dimensions")
        if (W.dim, *B.shape) != (len(span), n, len(span)):
            return
        yield Sides(int(np.linalg.matrix_rank(floats(B))), len(span), what="rank of the basis")
        C, kind = S @ B, ARRAY.general  # the basis in standard coordinates
        scale = (_size(S) * _size(inverse) * n) ** 3 * _size(C)
        yield Sides(onto_the_span @ C, C, scale, "basis", kind)
        scale *= _size(C)
        products = stack([C.T @ (x @ table.reshape(n, n * n)).reshape(n, n) for x in C.T])
        got = W.constants.reshape(-1, W.dim) @ C.T
        yield Sides(got, products.reshape(-1, n), scale, "products", kind)
        yield Sides(W.form, C.T @ gram @ C, scale, "Gram matrix", kind)


@topic.identity("constructions.save", saved_and_loaded, sample=SAMPLE)
def storage(view: LibraryView, sample: Sample) -> Iterator[Sides]:
    """load reads back what save wrote: rationals exactly, and floats to the bit"""
    n = sample.size
    A = Algebra(sample.integers(n, n, n) / 3, sample.integers(n, n) / 7)
    A = A.rounded() if sample.seed % 2 else A
    yield from _same(saved_and_loaded(view, A), A)


def _generators_and_span(sample: Sample, basis: Exact) -> tuple[Exact, Exact]:
    """Elements of a block, and those of its basis vectors that span what they generate."""
    if sample.family == "spin":  # the square of a vector is a multiple of the unit
        count = (sample.size + 1) // 2
        return basis[1:count] if count > 1 else basis[:1], basis[:count]
    real = real_matrices(sample.family, sample.size)
    ones = np.flatnonzero(real.identity.num).tolist()
    diagonal = Exact(np.arange(1, len(ones) + 1)) @ basis[ones]
    if sample.seed % 2:  # its powers separate the distinct eigenvalues
        return diagonal[None], basis[ones]
    # In the standard basis, the entries beside the diagonal come right after it.
    beside = [k + 1 + unit for k in ones[:-1] for unit in range(real.d)]
    return stack([diagonal, *(basis[k] for k in beside)]), basis


def _same(got: Algebra, expected: Algebra) -> Iterator[Sides]:
    yield Sides(got.constants, expected.constants, what="table", kind=ARRAY.general)
    yield Sides(got.form, expected.form, what="Gram matrix", kind=ARRAY.general)


def _order_and_components(sample: Sample) -> tuple[int, int]:
    only_on(sample.family in COMPONENTS)
    return sample.size, COMPONENTS[sample.family]


def _size(values: Array) -> float:
    return float(abs(floats(values)).max())
