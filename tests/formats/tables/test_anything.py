"""Whatever a file holds, the outcome is an algebra or one line of our own."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from formats.samples import SPIN2, TEXT_WRITERS, as_mat, as_npy, as_npz, as_sparse_npz, cell_array
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from ejacheck.errors import EjacheckError
from ejacheck.formats import coordinates, formula

pytestmark = pytest.mark.filterwarnings("error")

TABLE = [[[1, 0], [0, Fraction(-1, 2)]], [[0, 3], [Fraction(2, 7), 0]]]
VALID = {write.__name__: write(TABLE).encode() for write in TEXT_WRITERS} | {
    "basis": b'{"basis": [[[1, 0], [0, 1.0]], [[0, "-i"], ["i", 0]]], "gram": [[1, 0], [0, 1]]}',
    "header": b'title\nk;i;j;value\n1;1;1;"0,5"\n2;1;2;0,70710678\n',
    "npy": as_npy(np.array(SPIN2, dtype=float)),
    "npz": as_npz(table=SPIN2, gram=np.eye(2)),
    "compressed npz": as_npz(True, basis=[np.eye(2)]),
    "mat": as_mat(table=SPIN2, gram=np.eye(2)),
    "mat with cells": as_mat(basis=cell_array([np.eye(2), [[0, 1j], [-1j, 0]]])),
    "sparse mat": as_mat(basis=cell_array([sparse.csc_matrix(np.eye(2))])),
    "sparse npz": as_sparse_npz(sparse.csr_matrix([[1, 2], [2, 1]])),
    "Matrix Market": b"%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 1\n2 1 2\n2 2 1",
    "Octave": b">> C\nC =\n\n Column 1:\n\n 1\n 2\n\n Column 2:\n\n 2\n 1\n",
    "LaTeX": rb"A = \frac12 \begin{pmatrix} 1 \\ \end{pmatrix}",
    "tuples": b"[[(1, 0), (0, 1.000000000000?)], [(0, 1//1), (1, 0)]]",
    "remarks": b"*,u,x,Notes\nu,u,x,the unit\nx,x,u,x*x = u\n",
    "compressed mat": as_mat(True, table=SPIN2),
}
PIECES = [
    *"[]{}<>(),;:=*^/+-.#\"'\\\n\t 0129ei²√−½٣",
    *["sqrt", "1e400", "1e-400", "0.33333333", "[]", "null", "e1", "basis:", "\\ud800", "9" * 30],
    *["spin", "albert", "real(2)", "1,1,1,", "a*a=", '"table":', " .. "],
]
texts = st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join)


def assert_handled(attempt):
    message = "no error"
    try:
        attempt()
    except EjacheckError as error:
        message = str(error)
    assert message.isprintable()
    assert len(message) < 600


def mutated(data, random):
    data = bytearray(data)
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(data) + 1)
        piece = random.choice([random.choice(PIECES).encode(), random.randbytes(1), b""])
        data[start : start + random.choice([0, 1, len(piece), len(piece), 5])] = piece
    return bytes(data[: random.randrange(len(data))] if random.random() < 0.1 else data)


@pytest.mark.slow
@pytest.mark.parametrize("form", VALID)
def test_damaged_files(opened, form):
    assert opened(VALID[form]).algebra.dim in (1, 2)
    random = Random(form)
    for _ in range(200):
        assert_handled(lambda: opened(mutated(VALID[form], random), max_dim=20))


@pytest.mark.parametrize("start", ["", "[", '{"table": [[[', "Q := [<", "1,1,1,", "a*b = "])
@given(text=texts)
def test_any_text(opened, start, text):
    assert_handled(lambda: opened(start + text, max_dim=20))


@given(st.sampled_from([b"", b"\xff\xfe", *(d[:128] for d in VALID.values())]), st.binary())
def test_any_bytes(opened, start, rest):
    assert_handled(lambda: opened(start + rest, max_dim=20))


@given(texts)
def test_any_argument(text):
    assert_handled(lambda: formula(text))
    assert_handled(lambda: coordinates(text, 1))
