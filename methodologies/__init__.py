"""The index engine. It needs no database, clock or network. docs/engine.md lists what is public."""

from methodologies.analytics.esg import esg_figures
from methodologies.analytics.performance import calendar_year_returns, drawdown, risk_and_return
from methodologies.analytics.tracking import (
    PredictedTrackingError,
    predicted_tracking_error,
    rolling_tracking_error,
    tracking_error,
)
from methodologies.backtests.running import Backtest, backtest, backtest_many
from methodologies.data.market import Market
from methodologies.data.rbics import rbics_name
from methodologies.definitions.catalogue import Catalogue, installed_catalogue, shipped_catalogue
from methodologies.definitions.dependencies import in_order, parent_universes, rests_on, upstream_event
from methodologies.definitions.differences import Difference, version_differences
from methodologies.definitions.loader import (
    catalogue_definition,
    catalogue_ids,
    load_definition,
    volatility_definition,
    volatility_ids,
    with_overrides,
)
from methodologies.definitions.schema import Definition
from methodologies.definitions.templates import Template, index_templates, template_definition
from methodologies.definitions.timetable import event_on, events_between, msa_bar_ends, removal_event, special_event
from methodologies.engine.rebalance import rebalance
from methodologies.engine.removals import required_removals, with_late_statuses
from methodologies.engine.result import Result
from methodologies.errors import (
    CalculationError,
    DataError,
    DefinitionError,
    ExtensionError,
    MethodologyError,
    ScheduleError,
)
from methodologies.levels.basket import Basket
from methodologies.levels.calculate import calculate_levels, universe_levels
from methodologies.levels.coming import coming_events
from methodologies.levels.current import current_holdings
from methodologies.levels.divisor_log import describe_change
from methodologies.levels.errors import LevelError
from methodologies.levels.history import History
from methodologies.levels.parent import parent_levels
from methodologies.levels.proforma import adjusted_proforma
from methodologies.levels.state import State
from methodologies.rules.decisions import Decisions, Exemption, Removal
from methodologies.rules.upstream import Upstream
from methodologies.schedule.calendars import business_days
from methodologies.schedule.closures import Closure, Closures
from methodologies.schedule.events import Event, EventKind
from methodologies.volatility.definition import VolatilityDefinition
from methodologies.volatility.explanation import VixExplanation, explain_vix
from methodologies.volatility.series import LastValid, VixStatus, closing_vix, vix_series

__version__ = "0.1.0"

__all__ = [
    "Backtest",
    "Basket",
    "CalculationError",
    "Catalogue",
    "Closure",
    "Closures",
    "DataError",
    "Decisions",
    "Definition",
    "DefinitionError",
    "Difference",
    "Event",
    "EventKind",
    "Exemption",
    "ExtensionError",
    "History",
    "LastValid",
    "LevelError",
    "Market",
    "MethodologyError",
    "PredictedTrackingError",
    "Removal",
    "Result",
    "ScheduleError",
    "State",
    "Template",
    "Upstream",
    "VixExplanation",
    "VixStatus",
    "VolatilityDefinition",
    "adjusted_proforma",
    "backtest",
    "backtest_many",
    "business_days",
    "calculate_levels",
    "calendar_year_returns",
    "catalogue_definition",
    "catalogue_ids",
    "closing_vix",
    "coming_events",
    "current_holdings",
    "describe_change",
    "drawdown",
    "esg_figures",
    "event_on",
    "events_between",
    "explain_vix",
    "in_order",
    "index_templates",
    "installed_catalogue",
    "load_definition",
    "msa_bar_ends",
    "parent_levels",
    "parent_universes",
    "predicted_tracking_error",
    "rbics_name",
    "rebalance",
    "removal_event",
    "required_removals",
    "rests_on",
    "risk_and_return",
    "rolling_tracking_error",
    "shipped_catalogue",
    "special_event",
    "template_definition",
    "tracking_error",
    "universe_levels",
    "upstream_event",
    "version_differences",
    "vix_series",
    "volatility_definition",
    "volatility_ids",
    "with_late_statuses",
    "with_overrides",
]
