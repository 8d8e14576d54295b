from datetime import date

import pytest

from methodologies import catalogue_definition, catalogue_ids, version_differences

PAGE = "/indices/sp500-esg/methodology/"


def test_any_version_reads_in_plain_sentences_with_sections_and_assumptions(page, analyst):
    first, latest = (page(analyst).get(PAGE + query).text for query in ("?version=1", ""))
    assert "Arabesque" in first and "thermal coal" not in first
    assert "Index Construction, Constituent Selection" in latest and "Our assumption." in latest


def test_two_versions_are_compared(page, client_user):
    differences = page(client_user).get(f"{PAGE}?version=4&against=3").context["differences"]
    (retail,) = [each for each in differences if each.parameter.endswith("tobacco_retail")]
    assert retail.before.startswith("10% of revenue or more") and retail.after == "5% of revenue or more"


@pytest.mark.parametrize(
    ("index", "released"),
    [
        ("sp500-esg", ["2013-03-04", "2019-01-04", "2020-09-18", "2022-04-29", "2024-04-30"]),
        ("sp400-esg", [None, "2019-01-04", "2019-01-04", "2022-04-29", "2024-04-30"]),
        ("b3-ingenius", [None, "2018-09-28", "2018-09-28", "2020-09-18"]),
    ],
)
def test_a_number_of_the_first_release_still_gives_its_version(page, analyst, index, released):
    session = page(analyst)
    for number, day in enumerate(released, start=1):
        found = session.get(f"/indices/{index}/methodology/?version={number}")
        assert found.context["version"].effective == (day and date.fromisoformat(day))
        assert (f"Version {number} is now part of" in found.text) == (day in released[: number - 1])


def test_the_years_of_eiris_are_version_0(page, analyst):
    assert "Involvement comes from EIRIS" in page(analyst).get(f"{PAGE}?version=0").text
    (provider,) = page(analyst).get(f"{PAGE}?version=1").context["differences"]
    assert (provider.before, provider.after) == ("EIRIS", "Sustainalytics")


def test_any_two_versions_in_the_catalogue_can_be_compared():
    for index in map(catalogue_definition, catalogue_ids()):
        first, last = index.versions[0], index.versions[-1]
        assert bool(version_differences(index, first, last)) == (first is not last), index.id
