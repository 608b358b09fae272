"""Planted faults in powers, derivatives and geodesics, written apart from the laws."""

import numpy as np
from numpy.linalg import cholesky, inv, norm

from faults import textbook as sound
from faults.planted import Kind, planted, single
from faults.textbook import BLOCKWISE, eigenvalues, is_cone, is_spin, quadratic, root, seen_from

# Powers


@planted(Kind.EXPONENT, "power")
def power_zero_returns_x(x, p):
    if p < 0 or p != int(p):
        return sound.power(x, p)
    result = x
    for _ in range(int(p) - 1):
        result = sound.product(result, x)
    return result


@planted(Kind.EXPONENT, "power")
def power_minus_a_half_takes_the_root(x, p):
    return root(x) if abs(p) == 0.5 else sound.power(x, p)


@planted(Kind.EXPONENT, "power")
def power_rounds_a_nearly_whole_exponent(x, p):
    return sound.power(x, round(p) if np.isclose(p, round(p)) else p)


@planted(Kind.TRUNCATED, "inverse_sqrt")
def inverse_sqrt_stops_after_twelve_steps(x):
    """The iteration of Denman and Beavers, which is slow to reach a small eigenvalue."""
    scale = eigenvalues(x).max()
    y, z = x / scale, BLOCKWISE["unit"](x)
    for _ in range(12):
        y, z = (y + sound.inverse(z)) / 2, (z + sound.inverse(y)) / 2
    return z / np.sqrt(scale)


@planted(Kind.ABSOLUTE, "inverse_sqrt")
def inverse_sqrt_floors_eigenvalues_at_1e_15(x):
    return sound.apply(lambda values: np.maximum(values, 1e-15) ** -0.5, x)


# Derivatives


def divided(f, limit, close):
    """(f(b) − f(a))/(b − a) for eigenvalues a ≤ b, or their `limit` where they are `close`."""

    def quotient(a, b):
        near = close(a, b)
        return np.where(near, limit(a, b), (f(b) - f(a)) / np.where(near, 1, b - a))

    return sound.derivative(quotient)


@planted(Kind.GAP, "project_derivative")
def project_derivative_skips_equal_pairs(x, h):
    """The diagonal is set apart, and every other 0/0 becomes 0."""
    if is_spin(x):
        return BLOCKWISE["project_derivative"](x, h)
    slope = divided(sound.positive_part, lambda a, b: np.diag(np.diag(a) > 0), np.equal)
    return slope(x, h)


@planted(Kind.ABSOLUTE, "project_derivative")
def project_derivative_merges_gaps_below_1e_12(x, h):
    return divided(sound.positive_part, lambda a, b: b > 0, lambda a, b: b - a < 1e-12)(x, h)


@planted(Kind.BRANCH, "project_derivative")
def project_derivative_is_the_identity_on_the_polar_cone(x, h):
    if is_cone(x) and norm(x[1:]) <= abs(x[0]):
        return h
    return BLOCKWISE["project_derivative"](x, h)


@planted(Kind.ROOT_TWO, "project_derivative", "scs", lifted=True)
def project_derivative_leaves_the_direction_scaled(V, x, h):
    """The point is unpacked with its √2, but the direction and the result are not."""
    parts = [
        BLOCKWISE["project_derivative"](
            sound.unpack(b, x[b.slice], "scs"), sound.unpack(b, h[b.slice], "scs", off=1)
        )
        for b in V.blocks
    ]
    return np.concatenate([sound.pack(part, "scs", off=1) for part in parts])


@planted(Kind.GAP, "sqrt_derivative")
def sqrt_derivative_subtracts_close_roots(x, h):
    """The guard at 1e-8 leaves half the digits just above it."""
    slope = divided(np.sqrt, lambda a, b: 1 / np.sqrt(2 * (a + b)), lambda a, b: b - a <= 1e-8 * b)
    return slope(x, h)


@planted(Kind.AXIS, "sqrt_derivative")
def sqrt_derivative_loses_the_tail_on_the_axis(x, h):
    """As automatic differentiation does when it gives ‖x̄‖ the slope 0 at x̄ = 0."""
    if is_cone(x) and not x[1:].any():
        h[1:] = 0
    return BLOCKWISE["sqrt_derivative"](x, h)


@planted(Kind.GAP, "log_derivative")
def log_derivative_takes_the_midpoint_below_1e_4(x, h):
    """Wrong by a twelfth of the squared relative gap, so in the ninth digit at most."""

    def quotient(a, b):
        return np.where(b - a < 1e-4 * b, 2 / (a + b), sound.over_t(np.log1p, (b - a) / a) / a)

    return sound.derivative(quotient)(x, h)


@planted(Kind.COMMUTING, "log_derivative")
def log_derivative_solves_a_lyapunov_equation(x, h):
    return sound.divide(x, h)


@planted(Kind.NAN, "exp_derivative")
def exp_derivative_overflows_in_sinh(x, h):
    """0·∞ once two eigenvalues are 1,421 apart, though the result is modest."""
    slope = sound.derivative(lambda a, b: np.exp((a + b) / 2) * sound.over_t(np.sinh, (b - a) / 2))
    return slope(x, h)


@planted(Kind.TRUNCATED, "exp_derivative")
def exp_derivative_by_central_differences(x, h):
    step = 1e-5 / (norm(h) or 1)
    return (sound.apply(np.exp, x + step * h) - sound.apply(np.exp, x - step * h)) / (2 * step)


# Geodesics


@planted(Kind.BRANCH, "geodesic")
def geodesic_clips_t(x, y, t):
    return BLOCKWISE["geodesic"](x, y, np.clip(t, 0, 1))


@planted(Kind.COMMUTING, "geodesic")
def geodesic_is_log_euclidean(x, y, t):
    return sound.apply(np.exp, (1 - t) * sound.apply(np.log, x) + t * sound.apply(np.log, y))


@planted(Kind.TRUNCATED, "geodesic")
def geodesic_is_straight_between_close_points(x, y, t):
    if BLOCKWISE["geodesic_distance"](x, y) < 1e-4:
        return x + t * (y - x)
    return BLOCKWISE["geodesic"](x, y, t)


@planted(Kind.ROOT_TWO, "geodesic_distance")
def geodesic_distance_without_root_two_on_spin(x, y):
    return norm(sound.apply(np.log, seen_from(x, y)))


@planted(Kind.FORMULA, "geodesic_distance", "scs", lifted=True)
def geodesic_distances_of_blocks_added(V, x, y):
    return sound.lift("geodesic_distance", BLOCKWISE["geodesic_distance"], "scs", sum)(V, x, y)


@planted(Kind.ABSOLUTE, "geodesic_distance")
def geodesic_distance_pads_its_square_by_1e_16(x, y):
    """The pad keeps the gradient finite at x = y."""
    return np.sqrt(BLOCKWISE["geodesic_distance"](x, y) ** 2 + 1e-16)


@planted(Kind.TRUNCATED, "exp_map")
def exp_map_retracts_short_steps(x, h):
    """The series to second order, which is wrong in the tenth digit at most."""
    v = seen_from(x, h)
    if norm(v) < 1e-3:
        return x + h + quadratic(root(x), sound.product(v, v)) / 2
    return BLOCKWISE["exp_map"](x, h)


@planted(Kind.FLOAT32, "exp_map")
def exp_map_of_float32_eigenvalues(x, h):
    return quadratic(root(x), sound.apply(lambda values: np.exp(single(values)), seen_from(x, h)))


@planted(Kind.BASE_POINT, "log_map")
def log_map_stays_at_the_unit(x, y):
    return sound.apply(np.log, seen_from(x, y))


@planted(Kind.BRANCH, "log_map")
def log_map_is_zero_between_close_points(x, y):
    return 0 * x if norm(y - x) < 1e-9 * norm(x) else BLOCKWISE["log_map"](x, y)


@planted(Kind.BASE_POINT, "transport")
def transport_is_the_identity(x, y, h):
    return h


@planted(Kind.COMMUTING, "transport")
def transport_by_cholesky_factors(x, y, h):
    """An isometry that composes and inverts as it should, but is not parallel."""
    if is_spin(x):
        return BLOCKWISE["transport"](x, y, h)
    E = cholesky(y) @ inv(cholesky(x))
    return E @ h @ E.conj().T


@planted(Kind.TRANSPOSE, "transport")
def transport_without_conjugate(x, y, h):
    if is_spin(x):
        return BLOCKWISE["transport"](x, y, h)
    E = root(x) @ root(seen_from(x, y)) @ sound.inverse_root(x)
    return E @ h @ E.T
