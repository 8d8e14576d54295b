import json

import pandas as pd
from django.conf import settings
from django.db import models
from django.utils import timezone

from indexapp.core.frames import unpack
from indexapp.rebalances.models.rebalance import Rebalance
from methodologies import Definition
from methodologies.host import Engine, Record, recorded_definition


class Run(models.Model):
    """One calculation, with all that it saw and all that it said. It never changes."""

    rebalance = models.ForeignKey(Rebalance, models.PROTECT, related_name="runs")
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    seconds = models.FloatField()
    engine_version = models.TextField()
    engine_digest = models.TextField(blank=True, db_default="", help_text="Of its source. Release 0.1.0 kept none.")
    engine_corrections = models.JSONField(default=list, db_default=[], help_text="The corrections of the rules it had.")
    definition = models.TextField(help_text="Before anything was relaxed. JSON text keeps the order of its keys.")
    upstream_definitions = models.TextField(
        default="[]", db_default="[]", help_text="Those of the indices that it rests on, as a list in JSON text."
    )
    extensions = models.JSONField(default=dict, db_default={}, help_text="The version of each installed one, by name.")
    event = models.JSONField(help_text="Its kind, dates and rules, as an exception may have moved them.")
    import_ids = models.JSONField()
    earlier_run_ids = models.JSONField(help_text="The published runs from which the current holdings follow.")
    decisions = models.JSONField(help_text="The committee's removals, and the securities it kept in or out.")
    relaxed = models.JSONField(help_text="The parameters that it set aside, by `RULE.PARAM`.")
    rests_on = models.JSONField(help_text="Index, rebalance, run and hash of each other index's result that it read.")
    inputs = models.TextField(help_text="A digest of everything above that can change the result.")
    result_hash = models.CharField(max_length=64)
    summary = models.JSONField()
    lines = models.BinaryField()
    verdicts = models.BinaryField()
    measures = models.BinaryField()
    carried = models.BinaryField(help_text="What the index's next event reads from this one, by company.")

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def engine(self) -> Engine:
        extensions = tuple(sorted(self.extensions.items()))
        return Engine(self.engine_version, self.engine_digest, tuple(self.engine_corrections), extensions)

    def recorded_definition(self) -> Definition:
        """The definition that it ran, resting on the other indices' definitions as they were then."""
        own, upstream = json.loads(self.definition), json.loads(self.upstream_definitions)
        return recorded_definition(own, upstream, self.engine, str(self))

    def as_record(self) -> Record:
        """What a recalculation is compared with."""
        return Record(self.line_table().set_index("security_id"), self.result_hash, self.engine, unpack(self.verdicts))

    def line_table(self) -> pd.DataFrame:
        return unpack(self.lines)

    def constituents(self) -> pd.DataFrame:
        lines = self.line_table()
        return lines[lines["status"] == "in"].set_index("security_id")
