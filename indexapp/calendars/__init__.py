"""The committee's closures of exchanges, and the warning that a calendar is about to end."""
