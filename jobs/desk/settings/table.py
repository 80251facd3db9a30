"""The settings that the page offers, group by group.

To offer a key, add its line here. In `settings.toml`, give its label as `section_key` and the
sentence beneath it as `section_key_note`.
"""

from .kinds import (
    CentrePosition,
    Dates,
    File,
    FileOrFolder,
    Folder,
    Holidays,
    Hours,
    MapFile,
    Number,
    OneOf,
    OutputFolder,
    Percent,
    Setting,
    Switch,
    Text,
    TimeOfDay,
    TrafficFactors,
    Weekdays,
)

GROUPS: dict[str, list[Setting]] = {
    "centre": [
        OneOf("output.language", "th", "en"),
        Text("centre.name", is_required=True),
        CentrePosition("centre.lat", is_required=True),
    ],
    "days": [
        Weekdays("rules.working_days", is_required=True),
        Holidays("rules.holidays"),
        Dates("rules.closed_dates"),
        Dates("rules.open_dates"),
        Switch("rules.move_from_closed_days"),
    ],
    "work": [
        OneOf("roads.vehicle", "car", "motorcycle"),
        Switch("rules.spread_work"),
        Switch("rules.carry_over"),
        Number("rules.late_min"),
        Number("rules.overtime_min"),
        Number("travel.parking_min"),
        Number("rules.buffer_min"),
        Number("rules.continuity_min"),
        Percent("rules.on_time"),
        Switch("rules.learn_times"),
    ],
    "map": [
        MapFile("roads.file"),
        Number("roads.max_snap_m"),
        Number("roads.radius_km"),
    ],
    "nights": [
        TimeOfDay("nightly.at"),
        Folder("backup.dir"),
    ],
    "tables": [
        File("inputs.patients", is_required=True),
        File("inputs.caregivers", is_required=True),
        FileOrFolder("inputs.homes"),
        Number("inputs.default_duration_min"),
        Hours("inputs.morning"),
        Hours("inputs.afternoon"),
        Hours("inputs.evening"),
    ],
    "phones": [
        Text("phones.url"),
        Number("phones.port"),
    ],
    # Advice may name these, but a nurse seldom needs them, so the page keeps them folded.
    "rare": [
        Text("roads.place"),
        Number("roads.download_timeout_s"),
        Text("roads.overpass_url"),
        TrafficFactors("travel.traffic"),
        File("travel.matrix_file"),
        Text("inputs.crs"),
        Number("rules.care_spread"),
        Number("rules.travel_spread"),
        Number("solver.seed"),
        Text("timezone"),
        OutputFolder("output.dir"),
        Folder("cache.dir"),
    ],
}

SETTINGS = {setting.name: setting for group in GROUPS.values() for setting in group}
