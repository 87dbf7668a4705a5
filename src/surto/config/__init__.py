"""The configuration: its sections, their defaults, and loading with clear errors."""
