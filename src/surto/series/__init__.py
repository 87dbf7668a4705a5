"""Places and their daily series: lookup, cleaning and smoothing."""
