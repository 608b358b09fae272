"""An instance as the input of a law: how it is saved, and where it comes from."""

from collections.abc import Callable
from typing import Any

from ejacheck.errors import EjacheckError, unknown
from ejacheck.harness.values.inputs import Example, Input
from ejacheck.mathematics.algebra.algebra import Algebra, Sum
from ejacheck.solvers.fuzzing import bases
from ejacheck.solvers.fuzzing.instance import ANY_STATUS, NO_SOLUTION, Facts, Instance, Value
from ejacheck.solvers.fuzzing.reduction import reduce
from ejacheck.solvers.kinds import ProgramKind
from ejacheck.solvers.posed import Posed, Sense
from ejacheck.solvers.storing import array_from_json, digest_of, program_from_json, program_to_json


class InstanceKind(ProgramKind):
    def reduce(self, value: Posed, fails: Callable[[Algebra, Posed], bool]) -> None:
        assert isinstance(value, Instance)
        reduce(value, lambda smaller: fails(smaller.algebra, smaller))

    def to_json(self, value: Posed) -> object:
        assert isinstance(value, Instance)
        point = value.facts.point
        facts = value.facts._asdict() | {
            "statuses": list(value.facts.statuses),
            "values": [each._asdict() for each in value.facts.values],
            "point": None if point is None else point.tolist(),
        }
        if not value.facts.solved_elsewhere:  # so that other cases keep their names
            del facts["solved_elsewhere"]
        about = {"traits": list(value.traits), "facts": facts, **value.sense._asdict()}
        return program_to_json(value.program) | about | {"digest": digest_of(value.program)}

    def from_json(self, data: Any, name: str, V: Algebra) -> Instance:
        if not (len(data["c"]) and isinstance(V, Sum)):
            raise EjacheckError(f"{name} is not a program on a sum of blocks")
        program, facts = program_from_json(data, V), data["facts"]
        for what, given, known in [
            ("kind of basis", data["traits"], bases.KINDS),
            ("status", facts["statuses"] or [None], ANY_STATUS),
        ]:
            for each in given:
                if each not in known:
                    raise unknown(what, each, known)
        values = tuple(
            Value(_number(each["number"]), str(each["source"]), _number(each["rounding"]))
            for each in facts["values"]
        )
        point, n = facts["point"], len(program.c)
        point = None if point is None else array_from_json(point, "point", n)
        statuses = tuple(facts["statuses"])
        if data["digest"] != digest_of(program) and (statuses != ANY_STATUS or values):
            raise EjacheckError(f"{name} has been edited, so the facts stored with it may be false")
        learnt = Facts(statuses, str(facts["source"]), values, point, _number(facts["multipliers"]))
        learnt = learnt._replace(solved_elsewhere=bool(facts.get("solved_elsewhere")))
        sense = Sense(bool(data["maximise"]), _number(data["constant"]))
        return Instance(V, program, NO_SOLUTION, tuple(data["traits"]), facts=learnt, sense=sense)


def _number(data: Any) -> float:
    return float(array_from_json([data], "a number in the case", 1)[0])


INSTANCE = InstanceKind()


class _InABasis(Input):
    """The program of the run, in the basis of this example."""

    kind = INSTANCE.general
    needs_a_subject = True

    def make(self, example: Example) -> object:
        return example.subject() if example.subject else None


IN_A_BASIS = _InABasis()
