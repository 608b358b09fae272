"""A case: a law with its algebra and inputs, exact to the bit, as one small JSON file."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

from ejacheck.algebra.algebra import Algebra, Sum
from ejacheck.algebra.blocks import Block
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.conversion import literal, number, shaped
from ejacheck.arithmetic.exact import floats
from ejacheck.errors import EjacheckError, unknown
from ejacheck.laws import LAWS
from ejacheck.libraries.builtin import BUILTIN
from ejacheck.strategies.misses import NearMiss

FORMAT = 1
MAX_DIM = 10_000
MAX_BYTES = 2**28


@dataclass(frozen=True)
class Case:
    """The inputs are in the standard basis, whatever the basis of `algebra`."""

    law: str
    algebra: Algebra
    inputs: dict[str, Any]
    library: str  # only a name: a case never imports anything

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "law": self.law,
            "library": self.library,
            **algebra_to_json(self.algebra),
            "inputs": {name: _input_to_json(x) for name, x in self.inputs.items()},
        }

    @classmethod
    def from_json(cls, data: Any) -> "Case":
        if not isinstance(data, dict) or "law" not in data:
            raise EjacheckError("this is not a saved case")
        if data.get("format") != FORMAT:
            raise EjacheckError(f"format {data.get('format')!r} is unknown; {FORMAT} is the latest")
        try:
            if data["law"] not in LAWS:
                raise unknown("law", data["law"], LAWS)
            V, law = algebra_from_json(data), LAWS[data["law"]]
            inputs = {name: _input_from_json(data["inputs"][name], name, V) for name in law.inputs}
            return cls(law.name, V, inputs, str(data["library"]))
        except KeyError as missing:
            raise EjacheckError(f"the case has no {missing}") from None
        except EjacheckError:
            raise
        except (TypeError, ValueError, AttributeError, OverflowError) as error:
            raise EjacheckError(f"the case is malformed: {error}") from None


def file_name(case: dict[str, Any]) -> str:
    """The same case always gets the same name, so it is saved once."""
    digest = sha256(json.dumps(case, sort_keys=True).encode()).hexdigest()
    return f"{case['law']}-{digest[:10]}.json"


def read_case(path: Path, *checks: Callable[[Case], None]) -> Case:
    """The case in the file, if no check refuses it. Every error names the file."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise EjacheckError(f"a case may have at most {MAX_BYTES:,} bytes")
        case = Case.from_json(json.loads(path.read_bytes()))  # `json` detects UTF-16 and a BOM
        for check in checks:
            check(case)
        return case
    except OSError as error:
        raise EjacheckError(f"{path}: {error.strerror}") from None
    except EjacheckError as error:
        raise EjacheckError(f"{path}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise EjacheckError(f"{path}: not valid JSON: {error}") from None


def require_owner(reference: str | None, case: Case) -> None:
    """A user's failure would pass on ejacheck's own code, which says nothing of theirs."""
    if reference is None and case.library != BUILTIN.name:
        raise EjacheckError(f"this is a case of {case.library!r}; give that with --library")


def case_files(places: list[Path]) -> list[Path]:
    """The files given, and the cases in the folders given. A report folder means its failures."""
    files: list[Path] = []
    for place in places:
        if not place.exists():
            raise EjacheckError(f"{place}: no such file or folder")
        reports = (place / "report.json").is_file() or (place / "failures").is_dir()
        folder = place / "failures" if reports else place
        files += sorted(folder.rglob("*.json")) if place.is_dir() else [place]
    return list(dict.fromkeys(files))


def algebra_to_json(V: Algebra) -> dict[str, Any]:
    origin = V.origin
    if isinstance(origin, Sum):
        recipe: dict[str, Any] = {"blocks": [[b.family, b.size] for b in origin.blocks]}
    else:
        recipe = {"table": literal(origin.constants), "gram": literal(origin.given_form)}
    return {"algebra": recipe, "basis": literal(V.basis)}


def algebra_from_json(data: dict[str, Any]) -> Algebra:
    recipe = data["algebra"]
    if "blocks" in recipe:
        V: Algebra = Sum(Block(family, size) for family, size in recipe["blocks"])
    else:
        V = Algebra.from_table(recipe["table"], recipe.get("gram"))
    if not 0 < V.dim <= MAX_DIM:
        raise EjacheckError(f"the algebra has dimension {V.dim}, outside 1 to {MAX_DIM}")
    return V if data["basis"] is None else V.change_basis(data["basis"])


def _input_to_json(x: Element | NearMiss) -> dict[str, Any]:
    if isinstance(x, NearMiss):
        facts = {"kind": x.kind, "axioms": x.axioms, "radical": x.radical}
        return facts | algebra_to_json(x.algebra)
    data = {"coordinates": literal(x.coordinates)}
    if x.frame is not None:
        data |= {"eigenvalues": literal(x.eigenvalues), "frame": literal(x.frame)}
    return data


def _input_from_json(data: dict[str, Any], name: str, V: Algebra) -> Element | NearMiss:
    if name == "miss":
        return NearMiss(
            data["kind"], algebra_from_json(data), dict(data["axioms"]), data["radical"]
        )
    coordinates = shaped(data["coordinates"], (V.dim,), name)
    if name not in "xy" and "frame" not in data:
        return Element(coordinates)
    values = tuple(map(number, data["eigenvalues"]))
    x = Element(coordinates, values, shaped(data["frame"], (len(values), V.dim), f"{name}'s frame"))
    # The expected answer comes from the spectrum, so an edit to one part alone would mislead.
    built = floats(x.map(lambda value: value).coordinates)
    rank = sum(b.rank for b in V.blocks) or len(values)
    slack = 1e-9 * x.greatest * abs(floats(x.idempotents)).max()
    if len(values) != rank or abs(built - floats(coordinates)).max() > slack:
        raise EjacheckError(f"the coordinates of {name} do not match its eigenvalues and frame")
    return x
