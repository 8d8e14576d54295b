"""Finding a company by its name, for the lists and scores that people type themselves."""

from collections import defaultdict

from methodologies.data.delivery.master import Found, Master
from methodologies.data.identifiers.names import read_name
from methodologies.phrases import listing


class CompanyNames:
    """A name finds a company only if it is that company's alone, word for word. A legal form may be left out."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._lines: dict[tuple[str, ...], list[tuple[str, frozenset[str]]]] = defaultdict(list)
        for security_id, lines in master.lines.items():
            for name in (read_name(line["name"]) for line in lines):
                self._lines[name.words].append((security_id, name.forms))

    def find(self, written: str, found: Found) -> Found:
        """`found` is what the text found as an id, code or ticker."""
        # "Ford" is sooner a name than the ticker FORD, which is another company's.
        is_word = found.by_ticker and written.istitle() and written.isalpha() and len(written) > 1
        if (found.security_id or found.rival) and not is_word:
            return found
        name = read_name(written)
        named = (each for each, forms in self._lines.get(name.words, ()) if name.forms <= forms)
        companies = {self._master.company_of(each, None): each for each in named}
        if len(companies) == 1:
            return Found(next(iter(companies.values())))
        if companies:
            lines = sorted(companies.values())
            return Found("", f"several companies have this name: {listing(lines, most=5)}", lines[0])
        if found.security_id:
            holder = self._master.line(found.security_id, None)["name"]
            return Found("", f"no company has this name, but it is the ticker of {holder}", found.security_id)
        near = [lines[0][0] for words, lines in self._lines.items() if words[: len(name.words)] == name.words]
        return Found("", "no company has this name, ticker or code", near[0] if len(near) == 1 else found.rival)
