"""Eigenvalues, Jordan frames and the Peirce decomposition."""

from typing import Any

import numpy as np

from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import floats, identity, stack
from ejacheck.laws.law import Sides, answer, law
from ejacheck.laws.subject import Subject


@answer("spectral.eigenvalues", "eigenvalues")
def eigenvalues(V: Subject, x: Element) -> Sides:
    """the eigenvalues of Σ λᵢcᵢ are the λᵢ"""
    return Sides(V.eigenvalues(x), sorted(x.eigenvalues), x.greatest)


@law("spectral.numerical", "eigenvalues")
def eigenvalues_of_blocks(V: Subject, u: Element) -> Sides:
    """the eigenvalues are those that NumPy finds in the blocks"""
    return Sides(V.eigenvalues(u), V.known.eigenvalues(u).tolist(), V.size(u))


@answer("spectral.min_eigenvalue", "min_eigenvalue")
def min_eigenvalue(V: Subject, x: Element) -> Sides:
    """the least eigenvalue of Σ λᵢcᵢ is min λᵢ"""
    return Sides(V.min_eigenvalue(x), min(x.eigenvalues), x.greatest)


@law("spectral.decomposition", "spectral")
def decomposition(V: Subject, x: Element) -> list[Sides]:
    """x = Σ λᵢcᵢ for its eigenvalues λᵢ and the frame cᵢ"""
    values, frame = V.spectral(x)
    total = sum((value * c for value, c in zip(values, frame, strict=True)), 0 * x)
    return [
        Sides(sorted(values), sorted(x.eigenvalues), x.greatest, "eigenvalues"),
        Sides(total, x, x.greatest, "Σ λᵢcᵢ"),
    ]


@law("spectral.frame", "spectral")
def jordan_frame(V: Subject, x: Element) -> list[Sides]:
    """a frame is r orthogonal primitive idempotents that sum to the unit"""
    known, (_, frame) = V.known, V.spectral(x)
    if len(frame) != known.rank:
        return [Sides(len(frame), known.rank, what="idempotents")]
    # Idempotents are orthogonal when ⟨cᵢ, cⱼ⟩ = 0, and r non-zero ones are then all primitive.
    rows = known.orthonormal(stack([c.coordinates for c in frame]).T).T
    gram = rows @ rows.T
    slack = 50  # LAPACK's MRRR solver gives up about this much orthogonality for its speed
    return [
        *(Sides(known.product(c, c), c, 1, "c∘c") for c in frame),
        Sides(bool((gram.diagonal() > 0.25).all()), True, what="no cᵢ is 0"),
        Sides(abs(np.triu(gram, 1)).max(), 0.0, slack * gram.max(), "⟨cᵢ, cⱼ⟩"),
        Sides(sum(frame, 0 * x), known.unit, slack, "Σ cᵢ"),
        Sides(V.reader.frame_stray, 0.0, 1, "part that is not Hermitian"),
    ]


@law("spectral.operator", "operator")
def operator(V: Subject, x: Element) -> list[Sides]:
    """L(x) is diagonalisable, with eigenvalues (λᵢ + λⱼ)/2"""
    # A symmetric matrix is diagonalisable, and L(x) is symmetric in any orthonormal basis.
    R = V.known.orthonormal(V.algebra.to_origin(identity(V.algebra.dim)))
    A = np.linalg.solve(R.T, (R @ floats(V.operator(x))).T)
    means = [_mean(x, ij) for ij, d in V.known.peirce_dimensions(x).items() for _ in range(d)]
    return [
        Sides(abs(A - A.T).max(), 0.0, x.greatest, "asymmetry of L(x)"),
        Sides(np.linalg.eigvalsh(A).tolist(), sorted(means), x.greatest, "spectrum of L(x)"),
    ]


@law("spectral.peirce", "peirce")
def peirce(V: Subject, x: Element) -> list[Sides]:
    """the Peirce spaces of a frame have the known dimensions, and x acts as (λᵢ + λⱼ)/2 on V_ij"""
    x = x.rounded() if V.algebra.dim > 10 and V.library.native else x  # exact kernels are slow
    spaces = V.peirce([Element(c) for c in x.idempotents])
    dimensions = {ij: len(space) for ij, space in spaces.items()}
    if dimensions != V.known.peirce_dimensions(x):
        return [Sides(dimensions, V.known.peirce_dimensions(x), what="dimensions")]
    rows = [(1 / V.size(b)) * b if V.size(b) else b for space in spaces.values() for b in space]
    B = floats(stack([b.coordinates for b in rows])).T
    means = [float(_mean(x, ij)) for ij, d in dimensions.items() for _ in range(d)]
    error = V.known.orthonormal(floats(V.known.V.L(x.coordinates)) @ B - B * means)
    return [
        Sides(int(np.linalg.matrix_rank(B)), V.algebra.dim, what="dimension of their span"),
        Sides(abs(error).max(), 0.0, V.known.rank**3 * x.greatest, "x∘b − (λᵢ + λⱼ)b/2"),
    ]


def _mean(x: Element, ij: tuple[int, int]) -> Any:
    return (x.eigenvalues[ij[0]] + x.eigenvalues[ij[1]]) / 2
