"""Fitting the models to a place's series."""
