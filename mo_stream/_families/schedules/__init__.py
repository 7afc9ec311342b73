"""Schedules of jobs on parallel machines."""
