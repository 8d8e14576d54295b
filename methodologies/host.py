"""What the web application needs from the engine beyond the public names. It imports no deeper module.

These names serve the application of the same release, and may change with it. Other programs import `methodologies`.
"""

from methodologies import quality
from methodologies.analytics.composition import exposures, one_way_turnover, weighted_average
from methodologies.analytics.esg import esg_scores
from methodologies.corrections import reach
from methodologies.corrections.entry import RuleCorrection
from methodologies.corrections.occasions import Scope
from methodologies.csv_text import cell_text, csv_text, number_text
from methodologies.data import (
    AUTO,
    DATASETS,
    INDUSTRY_GROUP_DIGITS,
    LAYOUT_CHOICES,
    SAVED_IS_USED,
    SECOND_PRICES,
    SECTOR_DIGITS,
    Column,
    Dataset,
    FileOutcome,
    Kind,
    Known,
    Options,
    Prices,
    Table,
    dataset_named,
    datasets_of,
    gics_name,
    limits,
    mapping_in_words,
    normal_key,
    parse_options,
    read_bytes,
    read_delivery,
    read_table,
    rows_between,
    superseding,
    survey,
    validate,
)
from methodologies.data.arrays import for_each, places_in
from methodologies.data.identifiers.names import is_respelling
from methodologies.data.identifiers.tickers import listing_of
from methodologies.data.reading.state import Reading, Unanswered, Unmatched, place
from methodologies.data.schemas import INVOLVEMENT_CATEGORIES
from methodologies.data.trading import months_before
from methodologies.data.validation import with_origin
from methodologies.definitions.base_date import opening_event
from methodologies.definitions.catalogue import catalogue_of
from methodologies.definitions.changes import changed
from methodologies.definitions.dependencies import components_of, ever_rests_on, rested_on, upstream_definitions
from methodologies.definitions.exchange import MOST_BYTES, definition_hash, definition_json, from_yaml, to_yaml
from methodologies.definitions.loader import parse_definition, parse_variant, shipped_definition
from methodologies.definitions.schema import Methodology, Version
from methodologies.definitions.timetable import on_calendar, timetable_of
from methodologies.definitions.yaml_text import parse_yaml, require_bounded
from methodologies.demo import generate as generate_demo
from methodologies.engine.step import Step
from methodologies.engine.warming import warm_up
from methodologies.evidence.archive import zipped
from methodologies.evidence.case import DATES, Case, WorkedResult, event_record, recorded_event
from methodologies.evidence.checking import gives_constituents
from methodologies.evidence.extract import WatchedMarket
from methodologies.evidence.pack import json_file, pack_files
from methodologies.evidence.recorded import recorded_definition
from methodologies.evidence.verifying import Finding as ReplayFinding
from methodologies.evidence.verifying import Record, Verification, verify
from methodologies.identity import Engine, corrections_since
from methodologies.levels.candidates import Candidates, candidates_of, joins_from
from methodologies.levels.currencies import in_currencies, with_rates
from methodologies.levels.current import baskets_needed_from
from methodologies.levels.divisor_log import sentence as divisor_sentence
from methodologies.levels.parent import not_calculated, parent_levels_in
from methodologies.levels.timing import component_calendars, on_business_days
from methodologies.levels.treatment import Treatment
from methodologies.nesting import TOO_DEEP, is_too_deep
from methodologies.phrases import capitalised, counted, did_you_mean, listing, money, number, percent
from methodologies.quality import Check, Finding, Severity, late_after, needs_of
from methodologies.quality.arrival import awaited_data
from methodologies.quality.relevance import ALWAYS_READ, READ_BACK
from methodologies.quality.wording import with_rule_titles
from methodologies.rules.base import Rule, Stage
from methodologies.rules.kinds import rule_kinds
from methodologies.rules.screens.carbon import CarbonOutliers, shown_z_scores
from methodologies.schedule.calendars import WEEKDAYS, Calendar, estimated_days, exchanges_of
from methodologies.schedule.closures import NO_CLOSURES
from methodologies.schedule.events import ScheduleEntry
from methodologies.schedule.regions import REGIONS

__all__ = [
    "ALWAYS_READ",
    "AUTO",
    "DATASETS",
    "DATES",
    "INDUSTRY_GROUP_DIGITS",
    "INVOLVEMENT_CATEGORIES",
    "LAYOUT_CHOICES",
    "MOST_BYTES",
    "NO_CLOSURES",
    "READ_BACK",
    "REGIONS",
    "SAVED_IS_USED",
    "SECOND_PRICES",
    "SECTOR_DIGITS",
    "TOO_DEEP",
    "WEEKDAYS",
    "Calendar",
    "Candidates",
    "CarbonOutliers",
    "Case",
    "Check",
    "Column",
    "Dataset",
    "Engine",
    "FileOutcome",
    "Finding",
    "Kind",
    "Known",
    "Methodology",
    "Options",
    "Prices",
    "Reading",
    "Record",
    "ReplayFinding",
    "Rule",
    "RuleCorrection",
    "ScheduleEntry",
    "Scope",
    "Severity",
    "Stage",
    "Step",
    "Table",
    "Treatment",
    "Unanswered",
    "Unmatched",
    "Verification",
    "Version",
    "WatchedMarket",
    "WorkedResult",
    "awaited_data",
    "baskets_needed_from",
    "candidates_of",
    "capitalised",
    "catalogue_of",
    "cell_text",
    "changed",
    "component_calendars",
    "components_of",
    "corrections_since",
    "counted",
    "csv_text",
    "dataset_named",
    "datasets_of",
    "definition_hash",
    "definition_json",
    "did_you_mean",
    "divisor_sentence",
    "esg_scores",
    "estimated_days",
    "event_record",
    "ever_rests_on",
    "exchanges_of",
    "exposures",
    "for_each",
    "from_yaml",
    "generate_demo",
    "gics_name",
    "gives_constituents",
    "in_currencies",
    "is_respelling",
    "is_too_deep",
    "joins_from",
    "json_file",
    "late_after",
    "limits",
    "listing",
    "listing_of",
    "mapping_in_words",
    "money",
    "months_before",
    "needs_of",
    "normal_key",
    "not_calculated",
    "number",
    "number_text",
    "on_business_days",
    "on_calendar",
    "one_way_turnover",
    "opening_event",
    "pack_files",
    "parent_levels_in",
    "parse_definition",
    "parse_options",
    "parse_variant",
    "parse_yaml",
    "percent",
    "place",
    "places_in",
    "quality",
    "reach",
    "read_bytes",
    "read_delivery",
    "read_table",
    "recorded_definition",
    "recorded_event",
    "require_bounded",
    "rested_on",
    "rows_between",
    "rule_kinds",
    "shipped_definition",
    "shown_z_scores",
    "superseding",
    "survey",
    "timetable_of",
    "to_yaml",
    "upstream_definitions",
    "validate",
    "verify",
    "warm_up",
    "weighted_average",
    "with_origin",
    "with_rates",
    "with_rule_titles",
    "zipped",
]
