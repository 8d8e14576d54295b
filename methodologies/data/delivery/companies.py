"""Which company a new security belongs to: a proposal, unless an option says otherwise."""

from collections import defaultdict

from methodologies.data.delivery.master import Line, Master
from methodologies.data.identifiers.classes import NONE, company_keys, kinship
from methodologies.data.identifiers.tickers import ticker_key
from methodologies.data.reading.state import Question, Reading
from methodologies.errors import DataError
from methodologies.phrases import did_you_mean, listing

OWN = "own"
_MOST_COMPARED, _MOST_OFFERED, _MOST_NAMED = 60, 100, 400


class Companies:
    def __init__(self, master: Master, reading: Reading) -> None:
        self.master, self.reading = master, reading
        self._alike: dict[str, dict[str, None]] = defaultdict(dict)
        self._unnoted = [lines[-1] for lines in master.lines.values()]
        self._joined: list[str] = []

    def note(self, line: Line) -> None:
        """Lines are sorted by their keys only once a security is new, which in most lists none is."""
        self._unnoted.append(line)

    def answer(self, line: Line, label: str) -> tuple[str, str]:
        """The option about a line's company, and its value if it is given. `label` is the line's in the file."""
        subjects = (label, f"{line['ticker']} ({line['listing_country']})", line["ticker"], line["isin"])
        keys = [f"company.{ticker_key(each)}" for each in subjects if each]
        key = next((each for each in keys if each in self.reading.answers), keys[0])
        return key, self.reading.heed(key)

    def of_new(self, line: Line, label: str) -> str:
        """The id of a known company, or blank for one of its own. Each proposal is offered to be refused."""
        key, answer = self.answer(line, label)
        kin = self._kin(line)
        proposed = kin["company_id"] if kin and self.reading.heed("company") != OWN else ""
        if answer or (proposed and len(self._joined) < _MOST_OFFERED):
            text = f"a security of the same company, or {OWN} for a company of its own."
            question = Question(key, f"Company of {label}, {line['name']} (or {OWN})", text, example="ID")
            self.reading.offer(question, proposed or OWN)
        company = proposed if not answer else "" if answer == OWN else self._named(answer, label)
        if company:
            self._joined.append(f"{line['security_id']} with {company}")
        return company

    def is_known(self, answer: str) -> bool:
        return answer in ("", OWN) or answer in self.master.companies or bool(self.master.chosen(answer, None)[0])

    def _named(self, answer: str, label: str) -> str:
        if answer in self.master.companies:
            return answer
        found = self.master.chosen(answer, None)
        if not found.security_id:
            raise DataError(
                f"{self.reading.name}: the company of {label} is given as {answer!r}, but {found.cause}."
                f"{did_you_mean(answer, self.master.lines)} Give the option company.{label}=ID, or ={OWN}."
            )
        return self.master.company_of(found.security_id, None)

    def _kin(self, line: Line) -> Line | None:
        """The line that is most surely of the same company, unless another company's is as sure."""
        for known in self._unnoted:
            for key in company_keys(known):
                self._alike[key][known["security_id"]] = None
        self._unnoted = []
        ids = dict.fromkeys(each for key in company_keys(line) for each in _last(self._alike.get(key, {})))
        signs = [(kinship(line, other), other) for other in (self.master.line(each, None) for each in ids)]
        best = max((sign for sign, _ in signs), default=NONE)
        lines = [other for sign, other in signs if sign == best != NONE]
        return lines[0] if len({each["company_id"] for each in lines}) == 1 else None

    def report(self) -> None:
        if self._joined:
            self.reading.warn(
                f"read as share classes of one company: {listing(self._joined, most=_MOST_NAMED)}. "
                f"The option company.TICKER={OWN} refuses one, and company={OWN} all."
            )


def _last(ids: dict[str, None]) -> list[str]:
    return [each for each, _ in zip(reversed(ids), range(_MOST_COMPARED), strict=False)][::-1]
