"""Back-tests: running an index through a past period as it would have run live.

`running` plans which indices must run, each after those that it rests on. A `Simulation` takes one index through its
events, giving each the holdings that the one before left. The levels are then calculated from the results.
"""
