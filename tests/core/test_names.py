import re

import pytest

from indexapp.core.names import exchange_name, parameter_name, universe_name, with_list_names, with_names
from methodologies import catalogue_ids, load_definition


def test_the_catalogue_has_no_parent_or_exchange_without_a_name():
    for definition in map(load_definition, catalogue_ids()):
        assert universe_name(definition.parent) != definition.parent
        assert exchange_name(definition.calendar) != definition.calendar
        for rule in definition.versions[-1].rules:
            assert not re.search(r"\bsp[-\d]|\bX[A-Z]{3}\b", with_names(rule.describe()))


def test_only_whole_ids_are_named_and_an_unknown_one_stays():
    assert with_names("sp500, sp500-esg, sp500-ours on XNYS.") == (
        "S&P 500, S&P 500 ESG Index, sp500-ours on New York Stock Exchange."
    )
    assert (universe_name("ours"), exchange_name("ZZZZ")) == ("ours", "ZZZZ")


@pytest.mark.parametrize(
    ("path", "name"),
    [("stock_cap_pct", "Stock cap (%)"), ("limits.oil_sands.min_count", "Limits, oil sands, minimum count"), ("", "")],
)
def test_a_parameter_is_named_in_words(path, name):
    assert parameter_name(path) == name


def test_a_reason_gets_its_lists_name_and_keeps_a_persons_words():
    reason = "No longer in the parent: not on the {} list of 2025-03-31. Kept out: sp500 and XNYS say so."
    assert with_list_names(reason.format("sp500")) == reason.format("S&P 500")
