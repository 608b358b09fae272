"""The shapes that the matrices of a trial have, read off their entries."""

from collections.abc import Iterable

from ejacheck.harness.law import Law
from ejacheck.harness.view import LibraryView
from ejacheck.mathematics.algebra.hermitian import from_components
from ejacheck.mathematics.arithmetic.exact import floats
from ejacheck.run.engine.trial import Trial
from ejacheck.strategies.shapes import SHAPES, shapes_of, suits


def shapes_in(view: LibraryView, law: Law, trial: Trial, among: Iterable[str] = SHAPES) -> set[str]:
    """Those that any block of any input has. In another basis, a library sees none of them."""
    V, calls = view.algebra, trial.log.calls
    if V.basis is not None:
        return set()
    sought = set(among)
    found: set[str] = set()
    elements = calls[-1].elements() if law.direct and calls else law.elements(trial.inputs)
    for x in elements:
        for block in V.blocks:
            if not (block.is_matrix and sought - found):
                continue
            entries = block.matrices.matrix(floats(x.coordinates)[block.slice])
            if entries[..., 2:].any():
                continue
            shapes = shapes_of(from_components(entries[..., :2]), sought - found)
            # A block that is too small to lack a shape says nothing of the others in its sum.
            found |= {each for each in shapes if len(V.blocks) == 1 or suits(each, block)}
    return found
