"""Each paper's experiments, set beside the figures it published."""
