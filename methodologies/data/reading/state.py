"""The reading of one file: the answers it was given, and all that it has to ask or report."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from methodologies.data.known_datasets import Datasets, datasets_of
from methodologies.data.reading import limits
from methodologies.data.reading.excerpts import FileRows
from methodologies.errors import DataError
from methodologies.phrases import counted, did_you_mean, listing

PROBLEMS_KEPT = 10_000
_PROBLEMS_SHOWN = 10
_QUESTIONS_SHOWN = 50


@dataclass(frozen=True)
class Question:
    """`key` is the option that answers it. `choices` gives each allowed answer a label; with none, any text will do."""

    key: str
    label: str
    text: str
    choices: Mapping[str, str] = field(default_factory=dict)
    row: int | None = None
    example: str = "VALUE"
    likely: tuple[str, ...] = ()
    """The choices that a refusal names, if not all."""

    def refusal(self, name: str, given: str = "") -> str:
        """`given` is an answer that is not among the choices."""
        text, values = self.text, self.likely or self.choices or [self.example]
        if given:
            # These are asked of every file, and their text is about a doubt that there may not be.
            doubt = "" if self.key.partition(".")[0] in ("dataset", "column") else f" {text[:1].upper()}{text[1:]}"
            text, values = (
                f"the option {self.key}={given} does not fit.{did_you_mean(given, self.choices)}{doubt}",
                self.choices,
            )
        options = [f"{self.key}={value}" for value in values]
        return f"{place(name, self.row)}: {text} Give the option {listing(options, 'or', most=6)}."


class Problem(NamedTuple):
    row: int
    column: str
    value: str
    expected: str
    cause: str
    security: str = ""


class Adviser(Protocol):
    def security(self, row: int) -> str: ...

    def cures(self, problems: Sequence[Problem]) -> list[str]: ...


class Unmatched(NamedTuple):
    """An identifier that finds no single security. `row` is its first; `kept` rows are stored under it as written."""

    identifier: str
    name: str
    row: int
    rows: int
    cause: str
    suggestion: str
    kept: bool


class Unanswered(DataError):
    """The file cannot be read for certain until the questions are answered."""


def place(name: str, row: int | None) -> str:
    return f"{name}, row {row}" if row else name


def row_numbers(rows: Iterable[int], most: int = 5) -> str:
    numbers = pd.unique(np.fromiter(rows, np.int64))
    more = [f"{len(numbers) - most:,} more"] if len(numbers) > most else []
    return f"row {listing([*map(str, numbers[:most]), *more])}"


@dataclass
class Reading:
    name: str
    answers: dict[str, str] = field(default_factory=dict)
    decimal_marks: set[str] = field(default_factory=set)
    """Those that the file's unambiguous numbers use."""
    point_by_default: bool = True
    """False where the separator leaves room for a decimal comma."""
    from_1904: bool = False
    """Whether the workbook counts its days from 1904, as old Macs did."""
    warnings: list[str] = field(default_factory=list)
    asked: dict[str, tuple[Question, str | None]] = field(default_factory=dict)
    """Each question with the answer that was used, or None while it is open."""
    problems: list[Problem] = field(default_factory=list)
    problem_count: int = 0
    unmatched: dict[str, Unmatched] = field(default_factory=dict)
    named: set[str] = field(default_factory=set)
    """The options that were given for this file: by its name, or for every file where it is the only one."""
    general: set[str] = field(default_factory=set)
    """The options that were given only for every file."""
    saved: dict[str, str] = field(default_factory=dict)
    """The options of a saved mapping that are in force."""
    recalled: str = ""
    """The signature under which that mapping is saved."""
    rows: FileRows | None = None
    """The file as it is, while it is open."""
    header_row: int | None = None
    adviser: Adviser | None = None
    cures: list[str] = field(default_factory=list)
    """Sentences that name the options which may cure the problems."""
    heeded: set[str] = field(default_factory=set)
    """The options that had their effect without being a question."""
    cut_at: int | None = None
    """The first row after the end that `last_row` gives."""
    end_rule: str = ""
    """Where `last_row` is a row number, a value that finds the same end in a longer file."""
    currency_remark: str = ""
    """For a refusal: where the file states its currency, if not in a column, and how to overrule that."""
    datasets: Datasets = field(default_factory=datasets_of, repr=False)
    """Those that the file may hold."""

    def heed(self, key: str) -> str:
        """The value of an option that is never asked for; blank if it is not given."""
        self.heeded.add(key)
        return self.answers.get(key, "")

    def warn(self, text: str, rows: Iterable[int] = ()) -> None:
        numbers = list(rows)
        warning = f"{self.name}, {row_numbers(numbers)}: {text}" if numbers else f"{self.name}: {text}"
        if warning not in self.warnings:
            self.warnings.append(warning)

    def offer(self, question: Question, default: str | None = None) -> str:
        """The answer, or else a `default` that is certain. With neither it is "", and `require_answers` will stop."""
        answer = self.answers.get(question.key, default)
        if question.choices and answer == "" and "" not in question.choices:
            answer = default
        if answer and question.choices and answer not in question.choices:
            answer = None
        self.asked[question.key] = (question, answer)
        return answer or ""

    def ask(self, question: Question, default: str | None = None) -> str:
        answer = self.offer(question, default)
        self.require_answers()
        return answer

    def require_answers(self) -> None:
        if unanswered := [question for question, answer in self.asked.values() if answer is None]:
            refusals = (question.refusal(self.name, self.answers.get(question.key, "")) for question in unanswered)
            lines = list(islice(refusals, _QUESTIONS_SHOWN))
            if len(unanswered) > len(lines):
                lines.append(f"{self.name}: {counted(len(unanswered) - len(lines), 'more question')}.")
            raise Unanswered("\n".join(lines))

    def add_problems(self, count: int, problems: Iterable[Problem]) -> None:
        self.problem_count += count
        self.problems += problems

    def require_few_problems(self) -> None:
        """For readers that go row by row: a file that is wrong throughout need not be read to its end."""
        if self.problem_count > limits.BROKEN_ROWS:
            self.require_no_problems(f"the limit is {limits.BROKEN_ROWS:,} such rows, so the rest is not read.")

    def require_no_problems(self, remark: str = "") -> None:
        if not self.problem_count:
            return
        self.problems = sorted(self.problems)[:PROBLEMS_KEPT]
        if adviser := self.adviser:
            self.problems = [
                each._replace(security=each.security or adviser.security(each.row)) for each in self.problems
            ]
            self.cures = adviser.cures(self.problems)
        lines = [f"{place(self.name, each.row)}: {_sentences(each)}" for each in self.problems[:_PROBLEMS_SHOWN]]
        if self.problem_count > len(lines):
            lines.append(f"{self.name}: {counted(self.problem_count - len(lines), 'more problem')}.")
        lines += [f"{self.name}: {remark}"] if remark else []
        raise DataError("\n".join([*lines, *self.cures]))


def _sentences(problem: Problem) -> str:
    is_news = problem.security and not re.search(rf"(?<!\w){re.escape(problem.security)}(?!\w)", problem.cause)
    return f"{problem.cause}. The row is about {problem.security}." if is_news else f"{problem.cause}."
