"""`hhc-planner forecast`: plan the coming days on trial, and publish none of them."""

import datetime as dt
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from jobs.config import Config
from jobs.exports.forecast import Forecast, ForecastDay, forecast_page
from jobs.messages.console import counted, warn
from jobs.messages.errors import Exit
from jobs.planning.orders.forecast import make_forecast

_PAGE = "forecast.html"
_AS_IN_A_PLAN = {"date", "totals", "routes", "unassigned", "overdue", "warnings"}


def run(
    config: Config,
    first: dt.date | None,
    days: int,
    patients: Path | None,
    caregivers: Path | None,
    as_json: bool,
) -> Exit:
    given = {"patients": patients, "caregivers": caregivers}
    tables = {name: path.absolute() for name, path in given.items() if path}
    first = first or config.today() + dt.timedelta(days=1)
    forecast = make_forecast(_with_tables(config, tables), first, days)
    forecast = replace(forecast, other_tables=[path.name for path in tables.values()])
    for warning in forecast.warnings:
        warn(warning)
    if as_json:
        report = {"days": list(map(_day_json, forecast.days)), "unmet": forecast.unmet}
        print(json.dumps(report, indent=1, ensure_ascii=False))
    else:
        _print_days(forecast)
        page = config.output.dir / _PAGE
        page.parent.mkdir(parents=True, exist_ok=True)
        page.write_text(forecast_page(forecast, config.output.language), encoding="utf-8")
        print(f"Wrote {page}")
    return Exit.ATTENTION if any(day.plan.needs_attention for day in forecast.days) else Exit.DONE


def _with_tables(config: Config, tables: dict[str, Path]) -> Config:
    """The config with other tables. Its sheet names go, since they are those of its own files."""
    others = [name for name, path in tables.items() if path != getattr(config.inputs, name)]
    update = tables | {f"{name}_sheet": None for name in others}
    return config.changed("inputs", **update)


def _day_json(day: ForecastDay) -> dict[str, Any]:
    skills = sorted({skill for visit in day.visits for skill in visit.skills})
    return day.plan.model_dump(mode="json", include=_AS_IN_A_PLAN) | {
        "load": day.load._asdict(),
        "skills": {s: day.load_of(s)._asdict() | {"short": day.is_short_of(s)} for s in skills},
    }


def _print_days(forecast: Forecast) -> None:
    for day in forecast.days:
        totals, (asked_min, roster_min) = day.plan.totals, day.load
        figures = (
            f"{counted(totals.visits, 'visit')}, {totals.unassigned} unassigned, "
            f"{totals.caregivers} of {totals.on_duty} caregivers, "
            f"{asked_min / 60:.1f} of {roster_min / 60:.1f} h"
        )
        print(f"{day.plan.date:%a %Y-%m-%d}: {figures if day.is_open or day.visits else 'closed'}")
    for short in forecast.shortages:
        what = f"the skill {short.skill}" if short.skill else "caregivers"
        print(f"Short of {what} on {', '.join(map(str, short.days))}")
    for why in forecast.unmet:
        print(why)
