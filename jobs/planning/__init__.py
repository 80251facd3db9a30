"""Planning a day: from the tables, the stored days and the care log to a published plan.

Begin with `pipeline.py`, whose `plan_day` and `replan_day` serve the commands, the nightly job and
the desk alike. It calls `preparing.py`, which reads the `inputs`, draws up the ledger in `sources`
and makes the day's `agenda`, and then `draft.py`, which writes the routes up and stores them. What
the coordinator asks for is in `requests.py`. `recording.py` logs it without planning.
"""
