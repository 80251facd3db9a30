"""`hhc-planner init`: write a config, templates of the tables and the desk's launcher."""

from pathlib import Path

from hhc_planner import InputError
from jobs.messages.errors import Exit
from jobs.starter import encoded, template
from jobs.starter.launcher import launcher

_FILES = ("config.toml", "patients.csv", "caregivers.csv")


def run(folder: Path) -> Exit:
    if folder.is_file():
        raise InputError(f"{folder} is a file. Name a folder for the project.")
    folder.mkdir(parents=True, exist_ok=True)
    contents = {name: encoded(name, template(name)) for name in _FILES}
    launcher_name, script = launcher()
    for name, content in (contents | {launcher_name: script.encode()}).items():
        path = folder / name
        try:
            with path.open("xb") as file:
                file.write(content)
        except FileExistsError:
            print(f"Kept {path}, which was already there")
        else:
            if name == launcher_name:
                path.chmod(0o755)
            print(f"Wrote {path}")
    print(
        "Next: set the centre's position in config.toml, put your own rows in the two tables,\n"
        f'and run: hhc-planner check --config "{folder / "config.toml"}"\n'
        f"Then double-click {launcher_name} to open the desk."
    )
    return Exit.DONE
