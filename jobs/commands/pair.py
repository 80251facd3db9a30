"""`hhc-planner pair`: pair a caregiver's phone, list the phones, or revoke one."""

from pathlib import Path

from hhc_planner import InputError
from jobs.config import Config
from jobs.messages.console import say
from jobs.messages.errors import Exit
from jobs.phones import pairing
from jobs.phones.roster import roster
from jobs.planning.requests import require_caregiver

from .flags import configured


def run(
    config_path: Path, out: Path | None, caregiver: str | None, lists: bool, revoke: str | None
) -> Exit:
    if (caregiver is not None) + lists + (revoke is not None) != 1:
        raise InputError("Give one of these: a caregiver's id, --list, or --revoke CAREGIVER.")
    config = configured(config_path, out)
    if caregiver is not None:
        print(pairing.new_link(config, caregiver))
        say(
            f"Send this link to {caregiver} alone. It works once, within "
            f"{pairing.LINK_LASTS_H} hours, while `hhc-planner desk` is running."
        )
    elif revoke is not None:
        _revoke(config, revoke)
    else:
        _list(config)
    return Exit.DONE


def _revoke(config: Config, caregiver_id: str) -> None:
    """Shut a phone out. That works even while the caregivers table is unreadable."""
    if caregiver_id in pairing.pairings(config):
        pairing.revoke(config.output.dir, caregiver_id)
        say(f"The phone of {caregiver_id} is shut out, and any link of theirs is void.")
    else:
        require_caregiver(caregiver_id, roster(config))
        say(f"{caregiver_id} has no phone and no link.")


def _list(config: Config) -> None:
    pairing.revoke_all_but(config.output.dir, roster(config))
    pairings = pairing.pairings(config)
    for caregiver_id, each in sorted(pairings.items()):
        times = {
            "paired": each.paired,
            "last contact": each.contact,
            "link unused, expires": each.link_expires,
        }
        told = (f"{what} {time:%Y-%m-%d %H:%M}" for what, time in times.items() if time)
        print(f"{caregiver_id}: {'; '.join(told)}")
    if not pairings:
        say("No phone is paired. Run `hhc-planner pair CAREGIVER` for a link.")
