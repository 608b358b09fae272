"""The names of `__init__.py`, for type checkers and editors."""

from ejacheck.algebra.algebra import Algebra as Algebra
from ejacheck.algebra.blocks import Block as Block
from ejacheck.algebra.blocks import Factor as Factor
from ejacheck.algebra.constructions import hermitian_elements as hermitian_elements
from ejacheck.algebra.constructions import matrix_algebra as matrix_algebra
from ejacheck.algebra.constructions import spin_factor as spin_factor
from ejacheck.algebra.constructions import symmetrised as symmetrised
from ejacheck.algebra.families import albert as albert
from ejacheck.algebra.families import complex_hermitian as complex_hermitian
from ejacheck.algebra.families import direct_sum as direct_sum
from ejacheck.algebra.families import octonion_hermitian as octonion_hermitian
from ejacheck.algebra.families import quaternion_hermitian as quaternion_hermitian
from ejacheck.algebra.families import real_symmetric as real_symmetric
from ejacheck.algebra.families import spin as spin
from ejacheck.errors import DomainError as DomainError
from ejacheck.errors import EjacheckError as EjacheckError
from ejacheck.errors import NotEuclideanError as NotEuclideanError
from ejacheck.errors import TooLargeError as TooLargeError
from ejacheck.errors import UndecidedError as UndecidedError
from ejacheck.formats import load as load
from ejacheck.formats import save as save
from ejacheck.functions import barrier as barrier
from ejacheck.functions import barrier_gradient as barrier_gradient
from ejacheck.functions import barrier_hessian as barrier_hessian
from ejacheck.functions import charpoly as charpoly
from ejacheck.functions import degree as degree
from ejacheck.functions import det as det
from ejacheck.functions import distance as distance
from ejacheck.functions import divide as divide
from ejacheck.functions import eigenvalues as eigenvalues
from ejacheck.functions import exp as exp
from ejacheck.functions import in_cone as in_cone
from ejacheck.functions import inner as inner
from ejacheck.functions import inverse as inverse
from ejacheck.functions import log as log
from ejacheck.functions import max_step as max_step
from ejacheck.functions import min_eigenvalue as min_eigenvalue
from ejacheck.functions import minimal_polynomial as minimal_polynomial
from ejacheck.functions import nt_scaling as nt_scaling
from ejacheck.functions import peirce as peirce
from ejacheck.functions import product as product
from ejacheck.functions import project as project
from ejacheck.functions import quadratic as quadratic
from ejacheck.functions import rank as rank
from ejacheck.functions import regular_element as regular_element
from ejacheck.functions import spectral as spectral
from ejacheck.functions import sqrt as sqrt
from ejacheck.functions import trace as trace
from ejacheck.functions import unit as unit
from ejacheck.layouts.layout import Layout as Layout
from ejacheck.layouts.packing import pack as pack
from ejacheck.layouts.packing import unpack as unpack
from ejacheck.libraries.library import Library as Library
from ejacheck.libraries.loading import load_library as load_library
from ejacheck.testing import LawFailure as LawFailure
from ejacheck.testing import expect as expect
from ejacheck.testing import parametrize_with_laws as parametrize_with_laws
from ejacheck.testing import replay as replay
from ejacheck.theory.algorithm1 import algorithm1 as algorithm1
from ejacheck.theory.polynomials.operators import jordan_form as jordan_form
from ejacheck.theory.polynomials.operators import (
    operator_minimal_polynomial as operator_minimal_polynomial,
)
from ejacheck.theory.tables.verdict import check as check
from ejacheck.theory.tables.verdict import classify as classify

__version__: str
