PAGE = "/indices/sp500-esg/methodology/"


def test_any_version_reads_in_plain_sentences_with_sections_and_assumptions(page, analyst):
    first, latest = (page(analyst).get(PAGE + query).text for query in ("?version=1", ""))
    assert "Arabesque" in first and "thermal coal" not in first
    assert "Index Construction, Constituent Selection" in latest and "Our assumption." in latest


def test_two_versions_are_compared(page, client_user):
    differences = page(client_user).get(f"{PAGE}?version=5&against=4").context["differences"]
    (retail,) = [each for each in differences if each.parameter.endswith("tobacco_retail")]
    assert retail.before.startswith("10% of revenue or more") and retail.after == "5% of revenue or more"
