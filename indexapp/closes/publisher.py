"""Storing a day's levels and holdings, and writing its client files."""

import math
from datetime import date

import numpy as np
import pandas as pd

from indexapp.closes.calculation import Live
from indexapp.core.frames import pack, unpack
from indexapp.distribution.files import add_file, retract_files
from indexapp.distribution.layouts.constituents import ConstituentList, as_sdc, is_sdc_for
from indexapp.distribution.layouts.daily import as_sde, as_sdl
from indexapp.distribution.models import FileKind, PublishedFile
from indexapp.indices import extracts
from indexapp.indices.models import DailyClose, Holdings
from indexapp.indices.published import closes
from methodologies import LevelError, coming_events, parent_universes

EVENT_DAYS_AHEAD = 14
_NAMED_BY = ("name", "ticker", "isin", "currency")


class Publisher:
    """The caller holds the index's lock. `why` is what a revision tells clients about the file that it replaces."""

    def __init__(self, live: Live) -> None:
        assert live.history is not None
        self.live, self.history, self.definition = live, live.history, live.definition
        self._levels = live.levels.set_index(["date", "currency"])[extracts.FIGURES]

    def publish_close(self, day: date, why: str) -> None:
        index_id = self.definition.id
        levels = self._levels.xs(pd.Timestamp(day))
        assert isinstance(levels, pd.DataFrame)
        last, log = closes(index_id).filter(date=day).first(), extracts.divisor_log(self.history, day)
        DailyClose.objects.create(
            index_id=index_id,
            date=day,
            revision=last.revision + 1 if last else 1,
            levels={
                currency: {name: None if math.isnan(value) else value for name, value in figures.items()}
                for currency, figures in levels.to_dict("index").items()
            },
            changes=log[log["currency"].isin(levels.index)].drop(columns="date").to_dict("records"),
            last_import_id=self.live.import_ids[-1],
        )
        lines = self._publish_holdings(day, "close", day, why)
        self._write_levels(day, levels, len(lines), why)

    def revise_returns(self, day: date, why: str) -> bool:
        """The files of a day whose levels stand, after the close before it is restated. True if they still follow."""
        close = closes(self.definition.id).filter(date=day).first()
        if close is None or not close.levels:
            return False
        calculated = self._levels.xs(pd.Timestamp(day))
        levels = pd.DataFrame(close.levels, dtype="float64").T.reindex(calculated.index)[extracts.FIGURES]
        follows = bool(np.allclose(levels, calculated, rtol=1e-10, atol=0, equal_nan=True))
        if follows:
            self._publish_holdings(day, "close", day, why)
        held = Holdings.objects.filter(index_id=self.definition.id, date=day, at="close").latest("revision")
        self._write_levels(day, levels, len(unpack(held.content)), why)
        return follows

    def _write_levels(self, day: date, levels: pd.DataFrame, count: int, why: str) -> None:
        content = as_sdl(self.definition, day, levels, self._published_before(day, levels), count)
        add_file(self.definition.id, FileKind.LEVELS, day, "sdl", content, why)

    def _published_before(self, day: date, levels: pd.DataFrame) -> pd.DataFrame | None:
        """A daily return is between the two published levels, whether or not the earlier one was corrected since."""
        # A day between the two can have been shut after its level was published.
        since = closes(self.definition.id).filter(date__gte=self.live.calendar.before(day), date__lt=day)
        earlier = [each.levels for each in since if each.levels]
        return pd.DataFrame(earlier[-1], dtype="float64").T.reindex(levels.index) if earlier else None

    def publish_outlook(self, day: date, why: str) -> LevelError | None:
        """The next open and the coming events. Bad data for the next day leaves them out, and is returned."""
        try:
            lines = self._publish_holdings(day, "open", self.live.calendar.after(day), why)
        except LevelError as error:
            return error
        add_file(self.definition.id, FileKind.EVENTS, day, "sde", self.events_file(day, lines), why)
        return None

    def names_another_open(self, day: date) -> bool:
        """Whether that day's next-open file is for a day that no longer opens next, as after a closure."""
        own = {"index_id": self.definition.id, "date": day, "kind": FileKind("open")}
        content = PublishedFile.objects.filter(**own).order_by("revision").values_list("content", flat=True).last()
        return content is not None and not is_sdc_for(bytes(content), self.live.calendar.after(day))

    def events_file(self, day: date, at_open: pd.DataFrame) -> bytes:
        definition, market = self.definition, self.live.market
        ids = at_open.index.union(self.history.weights(day).index)
        lists, follows = parent_universes(definition), definition.parent_deletions != "next_rebalance"
        events = coming_events(market, ids, day, EVENT_DAYS_AHEAD, universes=lists, deletions=follows)
        named = extracts.attributes_of(events["security_id"].array, market.securities(day), _NAMED_BY)
        return as_sde(definition, day, events.assign(**named))

    def lines(self, day: date, at: extracts.At) -> pd.DataFrame:
        return extracts.with_attributes(self.history.holdings(day, at), self.live.market.securities(day))

    def _publish_holdings(self, day: date, at: extracts.At, effective: date, why: str) -> pd.DataFrame:
        definition = self.definition
        lines = self.lines(day, at)
        content = pack(lines.reset_index())
        last = Holdings.objects.filter(index_id=definition.id, date=day, at=at).order_by("revision").last()
        if (
            last is None
            or not unpack(last.content).equals(unpack(content))
            or _retracted_since(last)
            or (at == "open" and self.names_another_open(day))
        ):
            revision = last.revision + 1 if last else 1
            Holdings.objects.create(index_id=definition.id, date=day, at=at, revision=revision, content=content)
            sdc = as_sdc(ConstituentList(definition.id, definition.name, effective, day, lines))
            add_file(definition.id, FileKind(at), day, "sdc", sdc, why)
        return lines


def _retracted_since(holdings: Holdings) -> bool:
    """If so, their file is an empty revision, and must be written again even with the same lines."""
    own = DailyClose.objects.filter(index_id=holdings.index_id, date=holdings.date)
    return own.filter(levels={}, published_at__gte=holdings.published_at).exists()


def retract_day(index_id: str, day: date, why: str) -> None:
    """A revision with no levels, and files with no rows. What was first published stays readable."""
    last = closes(index_id).get(date=day)
    DailyClose.objects.create(
        index_id=index_id,
        date=day,
        revision=last.revision + 1,
        levels={},
        changes=[],
        last_import_id=last.last_import_id,
    )
    retract_files(index_id, day, why)
