"""Pareto fronts. `docs/fronts.md` defines the words used here."""
