"""`python -m tests.engine.hashes FILE` prints each index's hash at its last reconstitution, on the pickled market."""

import json
import pickle
import sys
from datetime import date
from pathlib import Path

from methodologies import Market, catalogue_definition, catalogue_ids, events_between, in_order, rebalance

if __name__ == "__main__":
    market, results = Market.from_frames(pickle.loads(Path(sys.argv[1]).read_bytes())), {}
    for name in in_order(catalogue_ids()):
        index = catalogue_definition(name)
        *_, event = (each for each in events_between(index, date(2025, 5, 1), date(2026, 6, 30)) if each.kind.adds)
        results[name] = rebalance(index, market, event)
    json.dump({name: [str(each.event.effective_date), each.hash] for name, each in results.items()}, sys.stdout)
