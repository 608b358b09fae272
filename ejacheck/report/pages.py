"""Filling in a template, to give a page that needs no other file.

Its one script copies inputs and scrolls to wrong entries. Everything can be read without it.
"""

from base64 import b64encode
from contextlib import suppress
from functools import cache
from hashlib import sha256

from jinja2 import Environment, FileSystemBytecodeCache, PackageLoader, StrictUndefined
from jinja2.bccache import Bucket

from ejacheck import __version__
from ejacheck.report import charts
from ejacheck.report.cards import Cards, patches, terms, with_gaps
from ejacheck.text import counted, printable


def _brief(n: int) -> str:
    """A count that fits in a narrow cell.

    >>> [_brief(n) for n in (9_999, 12_345, 999_999, 12_345_678)]
    ['9,999', '12k', '1.0M', '12.3M']
    """
    if n < 10_000:
        return f"{n:,}"
    return f"{n / 1e3:.0f}k" if n < 999_500 else f"{n / 1e6:.1f}M"


def _shown(value: object) -> object:
    """Every value passes through here, so no template can forget a control character."""
    if isinstance(value, float):
        return f"{value:.5g}"
    return printable(value) if isinstance(value, str) and not hasattr(value, "__html__") else value


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("ejacheck.report", ""),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        bytecode_cache=_compiled_templates(),
    )
    templates.globals.update(charts=charts, counted=counted, brief=_brief)
    templates.globals.update(patches=patches, terms=terms, with_gaps=with_gaps)
    # The page's policy lets this script run, and no other.
    digest = sha256(templates.get_template("script.jinja").render().encode()).digest()
    templates.globals.update(script_digest=f"sha256-{b64encode(digest).decode()}")
    return templates


class _CompiledTemplates(FileSystemBytecodeCache):
    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


def _compiled_templates() -> _CompiledTemplates | None:
    """Compiling them is a tenth of a short run. Jinja keeps them in a folder of this user's alone,
    and notices a template that has changed."""
    with suppress(OSError, RuntimeError):
        return _CompiledTemplates(pattern=f"ejacheck-{__version__}-%s")
    return None


def render(template: str, **values: object) -> str:
    return _templates().get_template(template).render(values, cards=Cards()) + "\n"
