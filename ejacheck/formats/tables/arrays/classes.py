"""A matrix of classes: equal labels mark a class, and the classes' 0/1 matrices are the basis.

Those matrices are never built, so that n classes in order m take m² + n³ numbers, not n²m².
"""

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables.arrays.matrices import spanned
from ejacheck.formats.tables.limits import require_basis, require_dim
from ejacheck.formats.tables.reading import Reading
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.exact import MANTISSA, Array, Exact, Integers, floats

NO_CLASS = -1
MAX_LABEL = 2**MANTISSA - 1  # so that no two labels are the same float
ROUNDS = 4  # with weights below w, a span that is not closed passes a round with a chance of 2/w


def from_classes(matrix: Array, reading: Reading) -> Algebra:
    reading.require_no_axes("a matrix of classes has")
    labels = _labels(matrix, reading)
    if reading.generate:
        return _generated(labels, reading)
    reading.assume("Read as a matrix of classes, whose 0/1 matrices are the basis.")
    reading.assume("The product of two matrices is (XY + YX)/2.")
    # The limit is checked before any product is taken, and again once it is known what 0 means.
    require_dim(int((np.unique(labels) > 0).sum()), reading.max_dim)
    labels = _closed(labels, reading)
    odds = ROUNDS * (_weight_bits(len(labels)) - 1)
    reading.assume(f"The span is closed: probable, with error below 2^-{odds}.")
    used, firsts = np.unique(labels, return_index=True)
    used, firsts = used[used != NO_CLASS], firsts[used != NO_CLASS]
    require_dim(len(used), reading.max_dim)
    reading.names = [f"A{label}" for label in used]
    return Algebra(_table(labels, used, firsts))


def _generated(labels: Integers, reading: Reading) -> Algebra:
    reading.assume("Read as a matrix of classes, in which only -1 marks no class.")
    used = np.unique(labels[labels != NO_CLASS])
    require_basis(len(used), len(labels), reading.max_dim)
    generators = Exact((labels == used[:, None, None]).astype(np.int64))
    return spanned(generators, generators * 0, reading)


def is_closed(matrix: Array) -> bool:
    """Whether these are labels from 0 whose classes span an algebra, whatever 0 means."""
    try:
        labels = _labels(matrix, Reading())
    except EjacheckError:
        return False
    return any(_why_not_closed(meaning) is None for meaning in _meanings(labels))


def _labels(matrix: Array, reading: Reading) -> Integers:
    values = floats(matrix)
    # A stray minus sign is likelier in a matrix that was never meant as one of classes.
    least = NO_CLASS if reading.form == "classes" else 0
    bad = np.flatnonzero((values % 1 != 0) | (values < least) | (values > MAX_LABEL))
    if len(bad):
        raise EjacheckError(
            f"{_position(int(bad[0]), len(values))}: {values.flat[bad[0]]:g} is not a label; a "
            "matrix of classes has whole numbers from 0, and under --form classes -1 for no class"
            f"{_or_a_generator(reading)}"
        )
    return values.astype(np.int64)


def _or_a_generator(reading: Reading) -> str:
    return "" if reading.form else "; for one generator, give --generate --form basis"


def _position(flat: int, order: int) -> str:
    return f"row {flat // order + 1}, column {flat % order + 1}"


def _meanings(labels: Integers) -> list[Integers]:
    """The labels with 0 as a class, and then with 0 as none if that may be what it means."""
    if labels.min() != 0:
        return [labels]
    return [labels, np.where(labels == 0, NO_CLASS, labels)]


def _closed(labels: Integers, reading: Reading) -> Integers:
    """The labels in the one meaning under which the classes span an algebra."""
    meanings = _meanings(labels)
    reasons = [_why_not_closed(meaning) for meaning in meanings]
    if all(reasons):
        cause = f"the classes are not closed under (XY + YX)/2: {reasons[0]}"
        raise EjacheckError(cause + _or_a_generator(reading))
    if reasons == [None, None]:
        raise EjacheckError(
            "the label 0 may be a class or mark no class, and each gives an algebra; add 1 to "
            "every label if it is a class, or else write -1 for it and give --form classes"
        )
    if len(meanings) == 2:
        meant = "marks no class" if reasons[0] else "is a class"
        reading.assume(f"The label 0 {meant}, since only then do the classes span an algebra.")
    elif labels.min() == NO_CLASS:
        reading.assume("The label -1 marks no class.")
    return meanings[reasons.index(None)]


def _weight_bits(order: int) -> int:
    """How long a random weight may be, if floats are to square a matrix of this order exactly."""
    return (MANTISSA - order.bit_length()) // 2


def _why_not_closed(labels: Integers) -> str | None:
    """Where a square leaves the span. It is closed just if the square of each member lies in it."""
    m = len(labels)
    random = np.random.default_rng(0)
    used, firsts, classes = np.unique(labels.ravel(), return_index=True, return_inverse=True)
    bound = 2 ** _weight_bits(m)
    for _ in range(ROUNDS):
        weights = np.where(used == NO_CLASS, 0.0, random.integers(bound, size=len(used)))
        X = weights[classes].reshape(m, m)
        square = (X @ X).ravel()
        # A member of the span is constant on each class, and zero outside them all.
        constants = np.where(used == NO_CLASS, 0.0, square[firsts])
        differs = square != constants[classes]
        if differs.any():
            k = int(differs.argmax())
            if labels.flat[k] == NO_CLASS:
                return f"a product is not zero at {_position(k, m)}, which is in no class"
            both = f"{_position(int(firsts[classes[k]]), m)} and {_position(k, m)}"
            return f"a product differs between {both}, which share the label {labels.flat[k]}"
    return None


def _table(labels: Integers, used: Integers, firsts: Integers) -> Exact:
    """The coefficient of A_k in A_i·A_j counts the paths a → c → b, for any (a, b) in class k."""
    n = len(used)
    doubled = np.zeros((n, n, n), dtype=np.int64)
    for k, (a, b) in enumerate(zip(*np.divmod(firsts, len(labels)), strict=True)):
        steps = np.array([labels[a], labels[:, b]])
        i, j = np.searchsorted(used, steps[:, (steps != NO_CLASS).all(axis=0)])
        np.add.at(doubled, (i, j, k), 1)
        np.add.at(doubled, (j, i, k), 1)
    return Exact(doubled, 2).reduced()
