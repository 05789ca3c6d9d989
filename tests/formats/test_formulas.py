import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcbench.formats.formulas import escape, unescape

TEXTS = st.text("=+-@'\t\r 1a.", max_size=5)


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+A3", "@SUM(A1)", " =1", "\t=1", "\r-x"])
def test_a_formula_is_marked(text):
    assert escape(text) == f"'{text}"


@pytest.mark.parametrize(
    "text", ["-5", "+44 20 0000", "+1 (555) 123-4567", "+1.5e-3", "-1,5", "-", "a=b", "'t Hooft", ""]
)
def test_other_text_is_left_alone(text):
    assert escape(text) == unescape(text) == text


@given(TEXTS)
def test_unescape_is_the_inverse(text):
    assert unescape(escape(text)) == text


@given(TEXTS)
def test_the_cells_of_released_result_folders_read_back(text):
    assert unescape(f"'{text}" if text.startswith(tuple("=+-@'\t\r")) else text) == text
