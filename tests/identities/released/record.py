"""Writes `read.json` with whichever engine is on the path, which must be that of release 0.1.0."""

import json
import runpy
from pathlib import Path

from methodologies.data import DATASETS, Known, read_delivery, superseding

FOLDER = Path(__file__).parent


def recorded(story, contents):
    tables, aliases = {}, {}

    def rows(name):
        return superseding(DATASETS[name], tables[name]) if name in tables else None

    for files, options in story:
        latest = rows("memberships")["date"].max() if "memberships" in tables else None
        outcomes = read_delivery(contents(files), options, Known(rows, latest, dict(aliases)))
        assert not any(each.refusal() for each in outcomes), [each.refusal() for each in outcomes]
        for outcome in outcomes:
            aliases |= outcome.resolutions
            for table in outcome.tables:
                tables.setdefault(table.dataset.name, []).append(table.rows)
        yield {
            each.origin: {
                "aliases": each.resolutions,
                "tables": {
                    table.dataset.name: table.rows.drop(columns="source").to_csv(index=False).splitlines()
                    for table in each.tables
                },
            }
            for each in outcomes
        }


if __name__ == "__main__":
    stories = runpy.run_path(str(FOLDER / "__init__.py"))
    read = {name: list(recorded(story, stories["contents"])) for name, story in stories["STORIES"].items()}
    (FOLDER / "read.json").write_text(json.dumps(read, indent=1) + "\n")
