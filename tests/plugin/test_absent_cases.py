"""Saved cases as tests."""

import pytest

import ejacheck as eja


def test_a_folder_that_appears_after_collection_is_still_skipped(tmp_path):
    library = eja.Library("mine", trace=lambda V, X: X.trace())
    mark = eja.parametrize_with_laws(library, tmp_path / "failures")
    (check,) = mark.args[1][-1].values
    (tmp_path / "failures").mkdir()
    with pytest.raises(pytest.skip.Exception, match="no saved cases"):
        check.check()
