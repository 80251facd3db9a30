"""What letting the planner choose the days saves, with the settings that a new centre gets.

Each register is drawn afresh, and planned night by night twice: by its orders, and with the same
care on days that were dealt out in turn. No weight was chosen on these registers.
"""

import sys
import tomllib
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import NamedTuple

import tomlkit

from jobs.starter import template

from .data_folder import DataFolder, parser_with_data
from .orders import run
from .registers import DAYS, Row, drawn_register, write_project
from .solver_runs import print_table

_SEEDS = range(101, 106)


class Weeks(NamedTuple):
    km_a_visit: float
    minutes_a_visit: float
    visits_by_day: list[int]
    unassigned: int

    @property
    def visits_a_day(self) -> str:
        return f"{min(self.visits_by_day)} to {max(self.visits_by_day)}"


def planned(data: DataFolder, patients: list[Row], caregivers: list[Row], weeks: int) -> Weeks:
    rules = tomllib.loads(template("config.toml"))["rules"]
    del rules["working_days"]  # The register's config has it already.
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "centre")
        config = write_project(folder, data, patients, caregivers, tomlkit.dumps(rules))
        days = [run(config, day, -2, "plan")["totals"] for day in DAYS[: 5 * weeks]]
    visits = [day["visits"] for day in days]
    return Weeks(
        sum(day["travel_km"] for day in days) / sum(visits),
        sum(day["completion_min"] for day in days) / sum(visits),
        visits,
        sum(day["unassigned"] for day in days),
    )


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--patients", type=int, default=240)
    parser.add_argument("--weeks", type=int, choices=range(1, 5), default=4)
    parser.add_argument("--seeds", type=int, nargs="+", default=_SEEDS)
    options, rows, savings = parser.parse_args(), [], []
    for seed in options.seeds:
        register = drawn_register(options.data, options.patients, seed)
        fixed, chosen = (
            planned(options.data, patients, register.caregivers, options.weeks)
            for patients in (register.fixed_days, register.orders)
        )
        print(f"Register {seed}: {fixed}, {chosen}", file=sys.stderr)
        savings.append(1 - chosen.km_a_visit / fixed.km_a_visit)
        rows.append(
            [
                seed,
                f"{fixed.km_a_visit:.2f}, {chosen.km_a_visit:.2f}",
                f"{savings[-1]:.1%}",
                f"{1 - chosen.minutes_a_visit / fixed.minutes_a_visit:.1%}",
                fixed.visits_a_day,
                chosen.visits_a_day,
                f"{fixed.unassigned}, {chosen.unassigned}",
            ]
        )
    header = ["Register", "Km a visit: fixed, chosen", "Fewer km", "Less time"]
    header += ["Visits a day, fixed", "Visits a day, chosen", "Unassigned: fixed, chosen"]
    print_table(f"Choosing the days saves {fmean(savings):.1%} of the kilometres", header, rows)


if __name__ == "__main__":
    main()
