"""Splitting and joining securities and companies. A change is previewed and stored as an import."""
