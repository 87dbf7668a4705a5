"""Epidemic trends, scenarios and costs for any place in Brazil."""
