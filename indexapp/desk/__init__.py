"""Pages that look across the other apps: home, jobs and the audit log."""
