"""Planted faults: each is one operation of the textbook library with one small change."""

from collections.abc import Callable
from enum import Enum
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.linalg import eigh, eigvalsh, norm

import ejacheck as eja
from faults import textbook as sound
from faults.textbook import ROOT2, eigenvalues, is_cone, is_spin, join, reflect


class Kind(Enum):
    TRANSPOSE = "transpose for conjugate transpose"
    EIGENVECTORS = "eigenvectors not conjugated"
    MEMBERSHIP = "membership by det > 0"
    AXIS = "division by ‖x̄‖"
    FLAT_STEP = "step divides by det d"
    APEX = "step through the apex"
    SQUARES = "difference of squares"
    ORDER_ONE = "order 1 treated specially"
    ROOT_TWO = "√2 on the wrong entries"
    TRIANGLE = "triangle order"
    OFFSETS = "block offsets"
    CLAMP = "not clamped"
    ROTATION = "rotated the wrong way"
    COMMUTING = "only for commuting pairs"
    ABSOLUTE = "absolute tolerance"
    FLOAT32 = "float32 inside float64"
    NAN = "NaN"
    EXCEPTION = "exception"
    SHAPE = "wrong shape or type"
    STALE = "stale value"
    FORMULA = "wrong formula"
    EXPONENT = "exponent treated specially"
    GAP = "equal or close eigenvalues"
    TRUNCATED = "approximation cut short"
    BRANCH = "wrong branch"
    BASE_POINT = "base point forgotten"


class Fault(NamedTuple):
    name: str
    kind: Kind
    operation: str
    layout: str
    function: Callable

    @property
    def library(self):
        """It offers the faulty operation alone, with default options unless it needs one."""
        stress = ["cancellation"] if self.name == "det_as_difference_of_squares" else []
        operations = {self.operation: self.function}
        return eja.Library(self.name, layout=self.layout, stress=stress, **operations)


FAULTS = {}


def planted(kind, operation, layout="matrix", lifted=False):
    """Register a function of blocks or, if it is already `lifted`, of (V, x, ...)."""

    def register(f):
        function = f if lifted else sound.lift(operation, f, layout)
        FAULTS[f.__name__] = Fault(f.__name__, kind, operation, layout, function)
        return f

    return register


# Complex entries


@planted(Kind.TRANSPOSE, "distance")
def distance_symmetrises_by_transpose(x):
    return norm(sound.project(-(x + x.T) / 2))


@planted(Kind.TRANSPOSE, "det")
def det_symmetrises_by_transpose(x):
    return sound.det((x + x.T) / 2)


@planted(Kind.TRANSPOSE, "in_cone")
def in_cone_symmetrises_by_transpose(x):
    return eigenvalues((x + x.T) / 2).min() >= 0


@planted(Kind.TRANSPOSE, "inner")
def inner_without_conjugate(x, y):
    return (x * y).sum().real


@planted(Kind.EIGENVECTORS, "project")
def project_without_conjugate(x):
    if is_spin(x):
        return sound.project(x)
    values, U = eigh(x)
    return U * np.maximum(values, 0) @ U.T


@planted(Kind.EIGENVECTORS, "spectral")
def frame_conjugated_on_the_wrong_side(x):
    values, frame = sound.spectral(x)
    return values, [c.conj() for c in frame]


# Membership


@planted(Kind.MEMBERSHIP, "in_cone")
def in_cone_by_spin_det(x):
    return sound.det(x) >= 0 if is_cone(x) else eigenvalues(x).min() >= 0


@planted(Kind.MEMBERSHIP, "in_cone")
def in_cone_by_det_and_trace(x):
    return sound.det(x) >= 0 and eigenvalues(x).sum() >= 0


# The axis of a spin block


def apply_dividing(f, x):
    if not is_cone(x):
        return sound.apply(f, x)
    low, high = f(eigenvalues(x))
    return join((high + low) / 2, (high - low) / 2 * x[1:] / norm(x[1:]))


@planted(Kind.AXIS, "exp")
def exp_divides_by_norm(x):
    return apply_dividing(np.exp, x)


@planted(Kind.AXIS, "project", "scs")
def project_divides_by_norm(x):
    return apply_dividing(sound.positive_part, x)


@planted(Kind.AXIS, "spectral")
def frame_collapses_on_the_axis(x):
    if not is_cone(x):
        return sound.spectral(x)
    u = x[1:] / (norm(x[1:]) or 1)
    return eigenvalues(x), [join(0.5, -u / 2), join(0.5, u / 2)]


# Step lengths


@planted(Kind.FLAT_STEP, "max_step")
def step_divides_by_det(x, d):
    if not is_cone(x):
        return sound.max_step(x, d)
    a, b, c = sound.det(d), x @ reflect(d), sound.det(x)
    if eigenvalues(d).min() >= 0:
        return inf
    return (-b - np.sqrt(max(b * b - a * c, 0))) / a


@planted(Kind.FLAT_STEP, "max_step")
def step_unbounded_when_det_is_zero(x, d):
    return inf if is_cone(d) and sound.det(d) == 0 else sound.max_step(x, d)


def discriminant(x, d):
    return (x @ reflect(d)) ** 2 - sound.det(x) * sound.det(d)


@planted(Kind.APEX, "max_step")
def step_unbounded_at_a_double_root(x, d):
    return inf if is_cone(x) and discriminant(x, d) <= 0 else sound.max_step(x, d)


@planted(Kind.APEX, "max_step")
def step_takes_root_of_negative_discriminant(x, d):
    return np.nan if is_cone(x) and discriminant(x, d) < 0 else sound.max_step(x, d)


# Cancellation


@planted(Kind.SQUARES, "det")
def det_as_difference_of_squares(x):
    return x[0] ** 2 - x[1:] @ x[1:] if is_cone(x) else sound.det(x)


@planted(Kind.SQUARES, "eigenvalues")
def eigenvalues_from_trace_and_det(x):
    if not is_cone(x):
        return eigenvalues(x)
    gap = np.sqrt(max(x[0] ** 2 - sound.det(x), 0))
    return np.array([x[0] - gap, x[0] + gap])


@planted(Kind.SQUARES, "distance")
def distance_by_pythagoras(x):
    return np.sqrt(max(norm(x) ** 2 - norm(sound.project(x)) ** 2, 0))


# Blocks of size 1


@planted(Kind.ORDER_ONE, "project", "scs")
def project_skips_order_one(x):
    return x if x.shape == (1, 1) else sound.project(x)


@planted(Kind.ORDER_ONE, "rank", "scs")
def every_spin_block_has_rank_two(x):
    return 2 if is_spin(x) else len(x)


# Layouts


@planted(Kind.ROOT_TWO, "pack", "scs", lifted=True)
def pack_scales_the_diagonal(V, matrix):
    return sound.pack(matrix, "scs", on=ROOT2, off=1)


@planted(Kind.ROOT_TWO, "pack", "scs", lifted=True)
def pack_scales_only_real_parts(V, matrix):
    if np.iscomplexobj(matrix):
        matrix = matrix.real + 1j * matrix.imag / ROOT2
    return sound.pack(matrix, "scs")


@planted(Kind.ROOT_TWO, "unpack", "clarabel", lifted=True)
def unpack_with_a_short_root_two(V, x):
    return sound.unpack(V.blocks[0], x, "clarabel", off=1.41421356)


@planted(Kind.ROOT_TWO, "project", "scs", lifted=True)
def project_forgets_root_two(V, x):
    blocks = [sound.unpack(b, x[b.slice], "scs", off=1) for b in V.blocks]
    return np.concatenate([sound.pack(sound.project(X), "scs", off=1) for X in blocks])


@planted(Kind.TRIANGLE, "pack", "clarabel", lifted=True)
def pack_in_the_other_order(V, matrix):
    return sound.pack(matrix, "scs")


@planted(Kind.TRIANGLE, "project", "clarabel", lifted=True)
def project_in_the_other_order(V, x):
    return sound.lift("project", sound.project, "scs")(V, x)


@planted(Kind.OFFSETS, "min_eigenvalue", "scs", lifted=True)
def offsets_advance_by_order(V, x):
    least, start = inf, 0
    for b in V.blocks:
        least = min(least, eigenvalues(sound.unpack(b, x[start : start + b.dim], "scs")).min())
        start += b.size
    return least


@planted(Kind.OFFSETS, "project", "scs", lifted=True)
def offsets_kept_by_family(V, x):
    """Two blocks of one family and size share a start."""
    starts, parts = {}, []
    for b in V.blocks:
        start = starts.setdefault((b.family, b.size), b.slice.start)
        parts.append(sound.project(sound.unpack(b, x[start : start + b.dim], "scs")))
    return np.concatenate([sound.pack(part, "scs") for part in parts])


@planted(Kind.CLAMP, "distance")
def distance_not_clamped(x):
    if is_cone(x) and x[0] > -norm(x[1:]):
        return abs(norm(x[1:]) - x[0]) / ROOT2
    return norm(sound.project(-x))


@planted(Kind.CLAMP, "max_step")
def step_negative_when_unbounded(x, d):
    return -1 / eigenvalues(sound.quadratic(sound.inverse_root(x), d)).min()


@planted(Kind.ROTATION, "project", "mosek-rotated")
def rotated_back_the_wrong_way(x):
    p = sound.project(x)
    return np.array([p[0], -p[1], *p[2:]]) if is_spin(x) else p


@planted(Kind.ROTATION, "in_cone", "mosek-rotated")
def rotated_cone_without_its_two(x):
    if not is_spin(x):
        return eigenvalues(x).min() >= 0
    v = sound.rotate(x)
    return min(v[:2]) >= 0 and v[0] * v[1] >= v[2:] @ v[2:]


# Pairs that do not commute


@planted(Kind.COMMUTING, "barrier_hessian")
def hessian_as_a_product(x, h):
    w = sound.inverse(x)
    return sound.weight(x) * sound.product(sound.product(w, w), h)


@planted(Kind.COMMUTING, "divide")
def divide_by_the_inverse(x, y):
    return sound.product(sound.inverse(x), y)


@planted(Kind.COMMUTING, "nt_scaling")
def scaling_as_a_product_of_roots(s, z):
    return sound.product(sound.root(s), sound.inverse_root(z))


# Absolute tolerances


@planted(Kind.ABSOLUTE, "in_cone")
def in_cone_within_1e_9(x):
    return eigenvalues(x).min() >= -1e-9


@planted(Kind.ABSOLUTE, "project")
def project_drops_eigenvalues_below_1e_10(x):
    return sound.apply(lambda values: np.where(values > 1e-10, values, 0), x)


@planted(Kind.ABSOLUTE, "inverse")
def inverse_regularised_by_1e_14(x):
    return sound.apply(lambda values: 1 / (values + 1e-14), x)


@planted(Kind.ABSOLUTE, "max_step")
def step_unbounded_below_1e_8(x, d):
    return inf if norm(d) < 1e-8 else sound.max_step(x, d)


# Precision


def single(x):
    """Rounded to float32, and handed back in float64."""
    return x.astype(np.complex64 if np.iscomplexobj(x) else np.float32).astype(x.dtype)


@planted(Kind.FLOAT32, "project", "scs")
def project_in_float32(x):
    return sound.project(single(x))


@planted(Kind.FLOAT32, "sqrt")
def sqrt_of_float32_eigenvalues(x):
    return sound.apply(lambda values: np.sqrt(single(np.maximum(values, 0))), x)


@planted(Kind.FLOAT32, "nt_scaling")
def scaling_stored_in_float32(s, z):
    return single(sound.nt_scaling(s, z))


@planted(Kind.FLOAT32, "max_step")
def step_along_a_float32_direction(x, d):
    return sound.max_step(x, single(d))


# Results that are no answer at all


@planted(Kind.NAN, "sqrt")
def sqrt_of_a_rounded_zero(x):
    return sound.apply(np.sqrt, x)


@planted(Kind.NAN, "eigenvalues")
def eigenvalues_normalise_zero(x):
    return norm(x) * eigenvalues(x / norm(x)) if is_spin(x) else eigvalsh(x)


@planted(Kind.EXCEPTION, "inverse")
def inverse_by_cholesky(x):
    if is_spin(x):
        return sound.inverse(x)
    factor = np.linalg.inv(np.linalg.cholesky(x))
    return factor.conj().T @ factor


@planted(Kind.EXCEPTION, "min_eigenvalue")
def spin_block_needs_a_tail(x):
    if not is_spin(x):
        return eigvalsh(x)[0]
    return x[0] - (norm(x[1:]) if abs(x[1:]).max() else 0)


@planted(Kind.SHAPE, "inverse")
def inverse_squeezed(x):
    return sound.inverse(x).squeeze()


@planted(Kind.SHAPE, "eigenvalues")
def eigenvalues_without_multiplicity(x):
    return np.unique(eigenvalues(x))


@planted(Kind.SHAPE, "project")
def project_returns_none_inside(x):
    return sound.project(x) if eigenvalues(x).min() < 0 else None


@planted(Kind.SHAPE, "in_cone")
def in_cone_for_each_eigenvalue(x):
    return eigenvalues(x) >= 0


# Work in place


@planted(Kind.STALE, "product")
def product_reads_what_it_overwrote(x, y):
    if not is_spin(x):
        return sound.product(x, y)
    x[0] = x @ y
    x[1:] = x[0] * y[1:] + y[0] * x[1:]
    return x


@planted(Kind.STALE, "project")
def project_leaves_the_polar_cone_in_place(x):
    if eigenvalues(x).max() > 0:
        x[...] = sound.project(x)
    return x


# Slips in a formula


@planted(Kind.FORMULA, "barrier_gradient")
def gradient_not_doubled_on_spin(x):
    return -sound.inverse(x)


@planted(Kind.FORMULA, "charpoly")
def charpoly_of_the_negative(x):
    return np.poly(-eigenvalues(x))[::-1]


@planted(Kind.FORMULA, "log")
def log_by_a_short_series_near_the_unit(x):
    return sound.apply(lambda t: np.where(abs(t - 1) < 1e-2, t - 1, np.log(t)), x)


@planted(Kind.FORMULA, "distance", "scs", lifted=True)
def distances_of_blocks_added(V, x):
    return sound.lift("distance", sound.BLOCKWISE["distance"], "scs", combine=sum)(V, x)
