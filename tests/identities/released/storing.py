"""Stores a story's imports as release 0.1.0 did."""

import io
import json
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pandas as pd

from indexapp.marketdata import services
from indexapp.marketdata.models import Import
from indexapp.quality import survey_job
from methodologies.data import DATASETS, FileOutcome, Table, validate
from methodologies.data.reading.state import Reading
from methodologies.data.schemas import MERGED_SECURITIES
from tests.identities.released import STORIES, contents

READ = json.loads(Path(__file__).with_name("read.json").read_text())


def outcome_of(name, read):
    outcome = FileOutcome(name, Reading(name), resolutions=read["aliases"])
    for dataset, lines in read["tables"].items():
        raw = pd.read_csv(io.StringIO("\n".join(lines)), dtype=str).astype({"row": int}).set_index("row")
        rows = validate(MERGED_SECURITIES if dataset == "securities" else DATASETS[dataset], raw, name).rows
        outcome.tables.append(Table(DATASETS[dataset], name, rows))
        outcome.rejected[dataset] = 0
    return outcome


def upgrade(desk, story):
    """Stores the rows beside their originals, and reads those again. Gives the imports."""
    for (files, options), read in zip(STORIES[story], READ[story], strict=True):
        outcomes = [outcome_of(name, each) for name, each in read.items()]
        with (
            patch.object(services, "read_uploads", return_value=outcomes),
            patch.object(services, "store", partial(services.store, reader=0)),
        ):
            job = services.queue_import(None, story, contents(files), options=options)
            assert desk.settled(job).status == "succeeded", job.error
    survey_job.queue_rereading()
    assert [job.status for job in desk.run_jobs()] == ["succeeded"]
    return list(Import.objects.order_by("pk"))
