"""Downloads, and readers that turn every publisher's file into the same tidy tables."""
