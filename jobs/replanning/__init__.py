"""Repairing a published day: what is done stays, and the rest is planned from where people are."""
