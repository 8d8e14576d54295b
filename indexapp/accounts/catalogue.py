from methodologies import catalogue_ids, volatility_ids


def entitleable_ids() -> list[str]:
    """Every index that a client can be entitled to."""
    return [*catalogue_ids(), *volatility_ids()]
