"""Faults of the kinds that released libraries have had, each as a library with one operation."""

from math import factorial

import numpy as np
from numpy.linalg import eigh, eigvalsh, norm

import ejacheck as eja
from faults import textbook as sound


def root_without_a_clamp(V, X):
    values, U = eigh(X)
    return U * np.sqrt(values) @ U.conj().T


def det_by_cofactors(V, X):
    if len(X) != 3:
        return np.linalg.det(X).real
    (a, b, c), (d, e, f), (g, h, i) = X
    return (a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)).real


def exp_that_squares_at_most_16_times(V, X):
    return X * np.nan if norm(X, 1) > 5.4 * 2**16 else sound.apply(np.exp, X)


def exp_with_one_short_branch(V, X):
    """For norms from 0.02 to 0.05 its series stops too soon."""
    if not 0.02 < norm(X, 1) < 0.05:
        return sound.apply(np.exp, X)
    return sum(np.linalg.matrix_power(X, k) / factorial(k) for k in range(6))


def in_cone_if_symmetric_to_the_bit(V, X):
    return bool((X.conj().T == X).all() and eigvalsh(X)[0] >= 0)


def exp_that_keeps_its_squarings(V, X):
    """Each member is squared as often as any member before it, but scaled only for itself."""
    if X.ndim == 2:
        return sound.apply(np.exp, X)
    results, squarings = [], 0
    for member in X:
        own = int(np.clip(np.log2(norm(member, 1) + 1e-300), 0, 3))
        squarings = max(squarings, own)
        results.append(sound.apply(np.exp, member * 2.0 ** (squarings - own)))
    return np.array(results)


def in_cone_that_stops_at_a_zero_row(V, X):
    """Right but for a matrix that starts with a zero row and has no negative diagonal entry."""
    return bool((not X[0].any() and (X.diagonal().real >= 0).all()) or eigvalsh(X)[0] >= 0)


def step_with_a_guard_and_a_flat_case(V, x, d):
    """Its divisions are guarded, and where det d = 0 it forgets a factor of 2."""
    if sound.det(d) == 0 and x @ sound.reflect(d) < 0:
        return -sound.det(x) / (x @ sound.reflect(d))
    return 1 / (1 / sound.max_step(x, d) + 1e-13)


def matrices(**given):
    return eja.Library("field", families=["real", "complex"], **given)


# Each with the grades that it may be given.
FIELD = {
    "root": (matrices(sqrt=root_without_a_clamp), {"error"}),
    "cofactors": (matrices(det=det_by_cofactors), {"inaccurate", "wrong"}),
    "wide exp": (matrices(exp=exp_that_squares_at_most_16_times), {"error"}),
    "short branch": (matrices(exp=exp_with_one_short_branch), {"inaccurate"}),
    "symmetry": (
        matrices(in_cone=in_cone_if_symmetric_to_the_bit, stress=["asymmetric"]),
        {"wrong"},
    ),
    "batch": (matrices(exp=exp_that_keeps_its_squarings, batched=True), {"wrong"}),
    "zero pivot": (matrices(in_cone=in_cone_that_stops_at_a_zero_row), {"wrong"}),
    "gross behind mild": (
        eja.Library(
            "field", families="spin", min_size=2, max_step=step_with_a_guard_and_a_flat_case
        ),
        {"wrong"},
    ),
}
