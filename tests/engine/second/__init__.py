"""Second calculations of whole histories, from the methodologies and in plain loops.

Only `comparison.py` and the tests import the engine. `python -m tests.engine.second FIRST LAST` runs more seeds.
"""
