"""Storing a day's levels and holdings, and writing its client files."""

import math
from datetime import date

import pandas as pd
from django.db.models import Max

from indexapp.closes.calculation import Live
from indexapp.core.frames import pack, unpack
from indexapp.distribution.files import add_file
from indexapp.distribution.layouts.constituents import ConstituentList, as_sdc
from indexapp.distribution.layouts.daily import as_sde, as_sdl
from indexapp.distribution.models import FileKind
from indexapp.indices import extracts
from indexapp.indices.models import DailyClose, Holdings
from indexapp.indices.published import closes
from methodologies import LevelError, business_days, coming_events, parent_universes

_EVENT_DAYS_AHEAD = 14
_NAMED_BY = ("name", "ticker", "isin", "currency")


class Publisher:
    """The caller holds the index's turn. `why` is what a revision tells clients about the file that it replaces."""

    def __init__(self, live: Live) -> None:
        assert live.history is not None
        self.live, self.history, self.definition = live, live.history, live.definition
        self._levels = live.history.levels.set_index(["date", "currency"])[extracts.FIGURES]

    def publish_close(self, day: date, why: str) -> None:
        index_id = self.definition.id
        levels = self._levels.xs(pd.Timestamp(day))
        assert isinstance(levels, pd.DataFrame)
        last = DailyClose.objects.filter(index_id=index_id, date=day).aggregate(last=Max("revision"))["last"]
        DailyClose.objects.create(
            index_id=index_id,
            date=day,
            revision=(last or 0) + 1,
            levels={
                currency: {name: None if math.isnan(value) else value for name, value in figures.items()}
                for currency, figures in levels.to_dict("index").items()
            },
            changes=extracts.divisor_log(self.history, day).drop(columns="date").to_dict("records"),
            last_import_id=self.live.import_ids[-1],
        )
        lines = self._publish_holdings(day, "close", day, why)
        content = as_sdl(self.definition, day, levels, self._published_before(day, levels), len(lines))
        add_file(index_id, FileKind.LEVELS, day, "sdl", content, why)

    def _published_before(self, day: date, levels: pd.DataFrame) -> pd.DataFrame | None:
        """A daily return is between the two published levels, whether or not the earlier one was corrected since."""
        previous = closes(self.definition.id).filter(date=business_days(self.definition.calendar).before(day)).first()
        return pd.DataFrame(previous.levels, dtype="float64").T.reindex(levels.index) if previous else None

    def publish_outlook(self, day: date, why: str) -> LevelError | None:
        """The next open and the coming events. Bad data for the next day leaves them out, and is returned."""
        definition, market = self.definition, self.live.market
        try:
            lines = self._publish_holdings(day, "open", business_days(definition.calendar).after(day), why)
        except LevelError as error:
            return error
        ids = lines.index.union(self.history.weights(day).index)
        events = coming_events(market, ids, day, _EVENT_DAYS_AHEAD, universes=parent_universes(definition))
        named = extracts.attributes_of(events["security_id"].array, market.securities(day), _NAMED_BY)
        content = as_sde(definition, day, events.assign(**named))
        add_file(definition.id, FileKind.EVENTS, day, "sde", content, why)
        return None

    def _publish_holdings(self, day: date, at: extracts.At, effective: date, why: str) -> pd.DataFrame:
        definition = self.definition
        lines = extracts.with_attributes(self.history.holdings(day, at), self.live.market.securities(day))
        content = pack(lines.reset_index())
        last = Holdings.objects.filter(index_id=definition.id, date=day, at=at).order_by("revision").last()
        if last is None or not unpack(last.content).equals(unpack(content)):
            revision = last.revision + 1 if last else 1
            Holdings.objects.create(index_id=definition.id, date=day, at=at, revision=revision, content=content)
            sdc = as_sdc(ConstituentList(definition.id, definition.name, effective, day, lines))
            add_file(definition.id, FileKind(at), day, "sdc", sdc, why)
        return lines
