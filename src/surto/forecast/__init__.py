"""Forecasts of weekly cases and deaths, and how well they did."""
