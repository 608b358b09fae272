"""Property-based verification and test generation for Euclidean Jordan algebras."""

from importlib import import_module
from typing import Any

from ejacheck import aliases

__version__ = "0.3.0"

aliases.install()

# Names load on first use, so that `ejacheck --help` and an idle pytest plugin import no numerics.
_HOMES = {
    "errors": "EjacheckError DomainError NotEuclideanError TooLargeError UndecidedError",
    "mathematics.algebra.algebra": "Algebra",
    "mathematics.algebra.subalgebras": "Subalgebra",
    "mathematics.algebra.blocks": "Block Factor",
    "mathematics.algebra.families": (
        "orthant spin real_symmetric complex_hermitian quaternion_hermitian "
        "octonion_hermitian albert direct_sum"
    ),
    "mathematics.theory.algorithm1": "algorithm1 Polynomials PaperPolynomials",
    "functions": (
        "product inner unit rank regular_element charpoly minimal_polynomial "
        "degree trace det inverse quadratic divide eigenvalues min_eigenvalue "
        "spectral peirce sqrt exp log in_cone project distance max_step "
        "nt_scaling barrier barrier_gradient barrier_hessian "
        "project_derivative sqrt_derivative log_derivative exp_derivative "
        "power inverse_sqrt geodesic geodesic_distance exp_map log_map transport "
        "triple adjugate isotope subalgebra"
    ),
    "libraries.library": "Library",
    "libraries.own.declaration": "law OwnLaw",
    "harness.errors": "assume",
    "solvers.program": "Program Solution",
    "solvers.ranged": "ranged_form RangedForm",
    "solvers.loading": "load_program LoadedProgram",
    "formats.layouts.layout": "Layout",
    "formats.layouts.packing": "pack unpack",
    "mathematics.algebra.constructions": (
        "matrix_algebra symmetrised spin_factor hermitian_elements"
    ),
    "mathematics.theory.tables.verdict": "check classify Verdict",
    "mathematics.theory.tables.standard": "standard_form StandardForm",
    "mathematics.theory.tables.derivations": "derivations",
    "mathematics.theory.polynomials.operators": (
        "jordan_form JordanForm operator_minimal_polynomial"
    ),
    "formats": "load save",
    "testing": "parametrize_with_laws expect replay LawCheck LawFailure",
    "libraries.loading": "load_library",
}
_MODULES = {name: module for module, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name == "strategies":
        return import_module("ejacheck.strategies")
    if name not in _MODULES:
        raise AttributeError(f"module 'ejacheck' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"ejacheck.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
