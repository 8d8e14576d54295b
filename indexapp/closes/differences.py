"""Finding the published levels that the data and rules as they now stand would change, or leave with no basis."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
from django.db.models import Q, QuerySet

from indexapp.closes.bringers import DAILY_DATASETS, LEVEL_DATASETS
from indexapp.closes.calculation import Live, calculate
from indexapp.closes.gate import Check, Gate
from indexapp.closes.limits import limits_of
from indexapp.closes.models import Correction, DayReport
from indexapp.core import audit
from indexapp.core.frames import pack, unpack
from indexapp.corrections import causes
from indexapp.corrections.services import supersede
from indexapp.indices.extracts import FIGURES
from indexapp.indices.models import DailyClose, LiveIndex
from indexapp.indices.published import closes, last_published_day, published_levels
from indexapp.marketdata.changes import changes_between
from indexapp.marketdata.models import CLOSURES, Import, ImportFile
from indexapp.rebalances.models import Rebalance
from methodologies.host import Scope, counted, reach

Status = Correction.Status
KEY = ["date", "currency"]
CORRECTED = [f"{name}_corrected" for name in FIGURES]
_DAYS_CHECKED = 5
# A closure can change which close is a leaver's last.
_NEXT_OPEN = timedelta(7)
# Corrections shift the weights a little, and so the weight with no close.
_UNPRICED_TOLERANCE = 0.01


def same(first: pd.DataFrame, second: pd.DataFrame) -> np.ndarray:
    return np.asarray(np.isclose(first, second, rtol=1e-10, atol=0, equal_nan=True).all(axis=1))


def _differences(live: Live) -> pd.DataFrame:
    """Less the days on which these very figures were decided.

    A day never published has blank published figures, and one to retract has blank corrected ones.
    """
    published = published_levels(live.definition.id)
    levels = live.levels if live.history else published.iloc[:0].assign(unpriced_weight=0.0)
    levels = levels.astype({"date": "datetime64[s]"})
    levels = levels[levels["date"] <= published["date"].max()]
    corrected = levels[levels["date"] <= _last_with_basis(live, levels)][[*KEY, *FIGURES]]
    rows = published.merge(corrected, on=KEY, how="right", suffixes=("", "_corrected")).fillna({"revision": 0})
    gone = (published["date"] > corrected["date"].max()) | _is_shut(live, published)
    baseless = published if corrected.empty else published[gone]
    rows = pd.concat([rows[~same(rows[FIGURES], rows[CORRECTED])], baseless])
    settled = Correction.objects.filter(index_id=live.definition.id, status__in=[Status.DECLINED, Status.RESTATING])
    for content in settled.values_list("changes", flat=True):
        earlier = unpack(content).astype({"date": "datetime64[s]"})
        decided = rows[[*KEY, "revision"]].merge(earlier, on=[*KEY, "revision"], how="left", indicator=True)
        rows = rows[~(same(rows[CORRECTED], decided[CORRECTED]) & (decided["_merge"] == "both").to_numpy())]
    return rows.sort_values("date", kind="stable").reset_index(drop=True)


def _is_shut(live: Live, rows: pd.DataFrame) -> np.ndarray:
    return ~np.isin(rows["date"].to_numpy("datetime64[D]"), live.calendar.days)


def changed_days(live: Live) -> list[date]:
    return sorted(set(_differences(live)["date"].dt.date))


def _last_with_basis(live: Live, levels: pd.DataFrame) -> pd.Timestamp:
    """The newest published days have none once they have lost more of their closes than the gate allows."""
    limit, own = (
        limits_of(live.definition.id).unpriced_pct / 100,
        levels[levels["currency"] == live.definition.currency],
    )
    reports = DayReport.objects.filter(index_id=live.definition.id)
    days: list[pd.Timestamp] = own["date"].tolist()
    for day, unpriced in zip(days[::-1], own["unpriced_weight"][::-1], strict=True):
        if unpriced <= limit:
            return day
        then = reports.filter(date=day.date()).values_list("report__unpriced", flat=True).first()
        # With no report, only a withdrawal can have taken closes away.
        lost = _lost_closes(day.date()) if then is None else unpriced > then + _UNPRICED_TOLERANCE
        if not lost:
            return day
    return pd.Timestamp(1900, 1, 1)


def _lost_closes(day: date) -> bool:
    withdrawn = ImportFile.objects.filter(dataset="prices", data_import__withdrawal__isnull=False)
    return withdrawn.filter(first_date__lte=day, last_date__gte=day).exists()


def find_correction(live: Live, gate_from: Callable[[date], Gate] | None = None) -> Correction | None:
    """Keep at most one correction open for the index, and only while it is what the data says. Returns that one."""
    rows = _differences(live)
    content = pack(rows)
    earlier = Correction.objects.filter(index_id=live.definition.id, status=Status.OPEN).select_for_update().first()
    if earlier and unpack(earlier.changes).equals(unpack(content)):
        earlier.import_ids, earlier.run_ids = live.import_ids, live.run_ids
        earlier.doubts = _doubts(rows, gate_from) if earlier.doubts else []
        # A currency may have been added since.
        earlier.definition = live.definition.model_dump_json(exclude_none=True)
        earlier.save(update_fields=["import_ids", "run_ids", "doubts", "definition"])
        return earlier
    if earlier:
        supersede(earlier)
    if rows.empty:
        return None
    first, last = rows["date"].min().date(), rows["date"].max().date()
    moves = np.abs(rows[CORRECTED[:3]].to_numpy(float) / rows[FIGURES[:3]].to_numpy(float) - 1)
    # The index carries on past a day that is shut, so that is no loss of data.
    shut = _is_shut(live, rows)
    retracted = rows["date"][rows["pr_corrected"].isna() & ~shut]
    correction = Correction.objects.create(
        case=causes.case_for(_causes(live, rows, earlier)),
        index_id=live.definition.id,
        first_day=first,
        last_day=last,
        days=rows["date"].nunique(),
        largest=float(np.nan_to_num(moves).max()),
        changes=content,
        retracted_from=retracted.min().date() if len(retracted) else None,
        shut_days=sorted(set(rows["date"][shut].dt.date)),
        doubts=_doubts(rows, gate_from),
        definition=live.definition.model_dump_json(exclude_none=True),
        import_ids=live.import_ids,
        run_ids=live.run_ids,
    )
    days = counted(correction.days, "published day")
    news = f"the latest {causes.basis(correction.case)}"
    summary = f"Found {days} of the {live.definition.name} that {news} would change. {correction.case.cause}"
    audit.record(None, "correction.found", correction, summary)
    return correction


def _doubts(rows: pd.DataFrame, gate_from: Callable[[date], Gate] | None) -> list[str]:
    """What the gate says of the days whose own moves change most. Later days only carry that change on."""
    rows = rows.dropna(subset="pr_corrected")
    if gate_from is None or rows.empty:
        return []
    ratios = pd.DataFrame(
        np.nan_to_num(rows[CORRECTED].to_numpy(float) / rows[FIGURES].to_numpy(float) - 1), rows.index
    )
    steps = (ratios - ratios.groupby(rows["currency"]).shift(fill_value=0)).abs().max(axis=1)
    steps = steps.where(rows["revision"] > 0, 1).groupby(rows["date"].dt.date).max()
    days = sorted(steps[steps > 1e-9].nlargest(_DAYS_CHECKED).index)
    gate = gate_from(days[0]) if days else None
    failures = [(day, each) for day in days if gate for each in gate.assess(day).failures]
    return [f"On {day}: {each.text}" for day, each in failures if each.check not in (Check.EVERY_DAY, Check.RETURNING)]


def _causes(live: Live, rows: pd.DataFrame, earlier: Correction | None) -> list[causes.Cause]:
    """What has happened since the last close, with the causes of the correction that this one takes the place of."""
    index_id, first, last = live.definition.id, rows["date"].min().date(), rows["date"].max().date()
    state = LiveIndex.objects.filter(index_id=index_id).only("import_ids", "run_ids", "engine_corrections").first()
    found = causes.inherited(earlier.case) if earlier else []
    if corrected := reach.of_levels(live.definition, state.engine_corrections if state else ()):
        # On the data of the last close, whatever is new comes from the rules alone.
        by_rules = _differences(as_last_closed(live, state))
        if not by_rules.empty and not (earlier and _alike(by_rules, unpack(earlier.changes))):
            held, days = {each for basket in live.baskets for each in basket.ids}, by_rules["date"].dt.date
            scope = Scope(live.definition, live.market, held, days.min(), days.max())
            found += list(map(causes.of_rules, reach.behind(corrected, scope))) or [causes.of_calculation()]
            if _alike(by_rules, rows):
                return found
    if state and state.import_ids is not None:
        found += news(live, first, last, state.import_ids, ~Q(run__in=state.run_ids))
    elif corrected and (close := closes(index_id).last()):
        found += news(live, first, last, _seen_by(close), Q(published_at__gt=close.published_at))
    if not found and (close := closes(live.definition.id).filter(date__gte=first).first()):
        found += news(live, first, last, _seen_by(close), Q(published_at__gt=close.published_at))
    return causes.without_undone(found)


def _seen_by(close: DailyClose) -> list[int]:
    return _standing_at(Import.objects.filter(pk__lte=close.last_import_id), close.published_at)


def _standing_at(imports: QuerySet[Import], moment: datetime) -> list[int]:
    then = imports.filter(intraday=False, idle=False).exclude(withdrawal__at__lte=moment)
    return list(then.order_by("pk").values_list("pk", flat=True))


def as_last_closed(live: Live, state: LiveIndex | None, at: datetime | None = None) -> Live:
    """By this engine, on the imports and rebalances of the last close.

    Release 0.1.0 did not list them. They are then those of the moment `at`, or else those of its last published day.
    """
    index_id = live.definition.id
    if state and state.import_ids is not None:
        import_ids, run_ids = state.import_ids, state.run_ids or []
    else:
        if at:
            import_ids = _standing_at(Import.objects.filter(at__lte=at), at)
        elif close := DailyClose.objects.filter(index_id=index_id).order_by("pk").last():
            import_ids, at = _seen_by(close), close.published_at
        else:
            return live
        unseen = set(Rebalance.objects.filter(run__in=live.run_ids, published_at__gt=at).values_list("run", flat=True))
        run_ids = [each for each in live.run_ids if each not in unseen]
    if not run_ids or (import_ids, run_ids) == (live.import_ids, live.run_ids):
        return live
    return calculate(live.definition, import_ids, run_ids, last_published_day(index_id) or date.min)


def _alike(rows: pd.DataFrame, others: pd.DataFrame) -> bool:
    days = [each[KEY].astype({"date": "datetime64[s]"}).to_numpy().tolist() for each in (rows, others)]
    return days[0] == days[1] and bool(same(rows[CORRECTED], others[CORRECTED]).all())


def news(
    live: Live, first: date, last: date, seen: list[int], is_new: Q, effective_until: date | None = None
) -> Iterator[causes.Cause]:
    """The imports not `seen`, the withdrawals and the new rebalances that bear on those days."""
    changes = changes_between(seen, live.import_ids)
    after = live.calendar.before(first)
    bearing = ImportFile.objects.filter(
        Q(dataset="securities") | Q(first_date__lte=last) | Q(dataset=CLOSURES, first_date__lte=last + _NEXT_OPEN),
        ~Q(dataset__in=DAILY_DATASETS) | Q(last_date__gt=after),
        data_import__in=[change.record for change in changes],
        dataset__in=LEVEL_DATASETS,
    )
    relevant = set(bearing.values_list("data_import", flat=True))
    yield from (causes.of_change(change) for change in changes if change.record.pk in relevant)
    late = Rebalance.objects.filter(is_new, run__in=live.run_ids, effective_date__lte=effective_until or last)
    yield from map(causes.of_rebalance, late.order_by("pk"))
