"""Scenarios and what they cost."""
