"""How tries at saving a worker are weighed, and how a window's saving reaches the best plan."""

from malbp import Plan
from malbp.hybrid.state import Parameters, SearchState
from malbp.hybrid.tries import Tries, Tuning
from malbp.kernels.arrays import STATION
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.search.session import quick_findings
from tests.support import simple_line


def test_the_job_that_came_nearer_gets_the_larger_boost():
    tries = Tries()
    assert tries.boosts == (Tuning.least_boost, Tuning.least_boost)
    tries.note(1, reach=0.9)
    tries.note(1, reach=0.2, fault=0.5)
    construct, repair = tries.boosts
    assert repair == Tuning.least_boost < construct < Tuning.most_boost
    tries.note(1, reach=1.0, fault=1e-4)
    assert tries.boosts == (Tuning.most_boost, Tuning.most_boost)


def test_savings_in_two_windows_add_up_and_none_is_lost_if_its_tasks_have_moved():
    line = simple_line(dict.fromkeys("abcd", 1), cycle_time=2, stations=2, max_workers=2)
    problem = Problem(line)
    state = SearchState(problem, Budget(), quick_findings(problem), Parameters())

    def layout(*stations):
        return problem.to_layout(Plan([[list(own) for own in crew.split()] for crew in stations]))

    state.population.add(state.scored(layout("ab", "c d")))
    for (first, last), workers in ((("a b", "c d"), 2), (("a c", "b d"), 3)):
        saving = layout(first, last.replace(" ", ""))
        ((point, _),) = state.grafted(layout(first, last), saving[saving[:, STATION] == 1])
        assert point[0] == workers
