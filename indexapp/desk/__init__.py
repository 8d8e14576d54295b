"""What looks across the other apps: home, calendar, batches, search, jobs and the audit log."""
