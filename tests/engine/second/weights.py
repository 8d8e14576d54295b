"""Weights under caps, by passing the excess on pro rata."""


class CannotHoldError(Exception):
    """The limits leave no room for all the weight."""


def scaled(sizes, total=1):
    whole = sum(sizes.values())
    return {name: total * size / whole for name, size in sizes.items()}


def capped(sizes, caps, total=1):
    """`caps` is one number, or one for each name."""
    caps = caps if isinstance(caps, dict) else dict.fromkeys(sizes, caps)
    full = {}
    while len(full) < len(sizes):
        free = scaled({name: size for name, size in sizes.items() if name not in full}, total - sum(full.values()))
        over = {name: caps[name] for name, weight in free.items() if weight > caps[name] + 1e-13}
        if not over:
            return full | free
        full |= over
    raise CannotHoldError


def capped_with_groups(sizes, caps, groups):
    """`groups` has (names, limit), with no name twice. A group that passes its limit is settled at it."""
    settled = {}
    while True:
        rest = {name: size for name, size in sizes.items() if name not in settled}
        free = capped(rest, caps, 1 - sum(settled.values()))
        over = [(names, limit) for names, limit in groups if sum(free.get(name, 0) for name in names) > limit + 1e-14]
        if not over:
            return settled | free
        for names, limit in over:
            settled |= capped({name: sizes[name] for name in names}, caps, limit)


def grouped(names, label):
    groups = {}
    for name in names:
        groups.setdefault(label(name), []).append(name)
    return groups


def buffered(ranked, current, target, automatic, buffer):
    """The top names, then constituents within the buffer, then the best of the rest."""
    wanted = ranked[:automatic] + [name for name in ranked[:buffer] if name in current] + ranked
    return list(dict.fromkeys(wanted))[:target]
