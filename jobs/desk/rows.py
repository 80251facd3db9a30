"""Rows of her tables in words."""

from hhc_planner import Visit
from hhc_planner._care import NO_DEADLINE_S, clock
from jobs.exports.wording import joined
from jobs.messages.wording import Wording


def care_in_words(row: Visit, say: Wording) -> str:
    """Say in one line what a row's visit is, and who may make it."""
    return joined(
        row.care,
        ", ".join(sorted(row.skills)),
        say("visit.two_person") if row.staff > 1 else "",
        say("desk.order_after", visit=row.link.after) if row.link else "",
        say("desk.order_only", caregiver=row.caregiver) if row.caregiver else "",
        say("desk.order_never", caregivers=sorted(row.excluded_caregivers))
        if row.excluded_caregivers
        else "",
        row.notes,
    )


def windows_in_words(row: Visit) -> str:
    windows = row.windows or [(row.earliest_s, row.latest_s)]
    return ", ".join(f"{clock(a)}–{clock(b)}" for a, b in windows if (a, b) != (0, NO_DEADLINE_S))
