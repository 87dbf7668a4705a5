"""The nightly job: download what is new, rebuild what it changes, and give an account."""
