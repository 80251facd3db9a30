"""What each part of the default search adds: the same iterations, with that part switched off."""

from concurrent.futures import ThreadPoolExecutor
from statistics import mean, stdev

from hhc_planner import Problem, make_timetable, read_instance
from hhc_planner._solvers.budget import Budget
from hhc_planner._solvers.tabu import solve_tabu
from hhc_planner._solvers.tabu.tuning import TUNING, Tuning

from .data_folder import parser_with_data
from .solver_runs import print_table

SOLOMON = ("R104", "R110", "R201", "R207", "RC103", "RC108", "RC202", "RC207")
VARIANTS = {
    "The paper's greedy start": TUNING._replace(greedy_start=False),
    "The paper's tabu arcs": TUNING._replace(tabu_arcs=False),
    "The paper's tail removal, and so its tabu arcs": TUNING._replace(tail_removal_rate=0.0),
    "Forced tail swaps": TUNING._replace(forced_cross_rate=0.0),
    "The request bank": TUNING._replace(last_bank_share=0.0),
    "Draining": TUNING._replace(drain_surcharge=0.0),
}


def completions(problems: list[Problem], seeds: int, steps: int, tuning: Tuning) -> list[float]:
    def run(job: tuple[Problem, int]) -> float:
        problem, seed = job
        solution = solve_tabu(problem, Budget(None, steps, None), seed, 1, None, tuning)
        assert not solution.unassigned
        return make_timetable(problem, solution).value("completion")

    with ThreadPoolExecutor() as pool:
        return list(pool.map(run, [(p, seed) for p in problems for seed in range(seeds)]))


def column(problems: list[Problem], seeds: int, steps: int) -> list[str]:
    whole, cells = completions(problems, seeds, steps, TUNING), []
    for tuning in VARIANTS.values():
        without = completions(problems, seeds, steps, tuning)
        changes = [off / on - 1 for off, on in zip(without, whole, strict=True)]
        cells.append(f"{mean(changes):+.2%} ± {stdev(changes) / len(changes) ** 0.5:.2%}")
    return cells


def main() -> None:
    data = parser_with_data(__doc__).parse_args().data
    solomon = [read_instance(data.solomon / f"{name}.txt") for name in SOLOMON]
    day = [read_instance(data.days / "day-400" / "day.vrp")]
    columns = column(solomon, 3, 100_000), column(day, 6, 500_000)
    header = ["Switched off", "8 Solomon-100, 3 seeds", "day-400, 6 seeds"]
    rows = zip(VARIANTS, *columns, strict=True)
    print_table("Change in completion time, with its standard error", header, rows)


if __name__ == "__main__":
    main()
