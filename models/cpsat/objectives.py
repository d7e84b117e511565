"""Objective (3) for CP-SAT. With the workers counted, it grows with the sum of squared loads."""

from ortools.sat.python.cp_model import LinearExpr

from malbp.models.cpsat.plan_rules import assigned
from malbp.models.cpsat.variables import PlanVariables
from malbp.search.bounds.lattice import whole_squares_at


class Spread:
    """The squared distances of the loads from a whole number near their mean, added up."""

    def __init__(self, v: PlanVariables, workers: int) -> None:
        self._v, self._workers = v, workers
        loads = v.loads.values.tolist()
        self._total = int(v.loads.values @ v.structure.line.team)
        self._centre = centre = self._total // workers
        room = min(v.loads.room(v.structure.line.capacity), self._total)
        self._farthest = farthest = max(centre, room - centre)
        squares = []
        for j, k in v.slots:
            distance = v.model.new_int_var(0, farthest, "")
            load = assigned(v, loads, j, k)
            v.model.add_abs_equality(distance, load - centre * v.staffed[j][k])
            squares.append(v.model.new_int_var(0, farthest**2, ""))
            v.model.add_multiplication_equality(squares[-1], [distance, distance])
        self.value = LinearExpr.sum(squares)

    def most_at(self, load_std: float) -> int:
        """Return the largest value that a plan within this load_std can have."""
        v, workers, centre = self._v, self._workers, self._centre
        # Rounding takes less than one unit from each task, and so from each load per task.
        units = load_std / v.loads.unit + (0 if v.loads.exact else len(v.station))
        squares = whole_squares_at(min(units, self._total), workers, self._total)
        most = squares - 2 * centre * self._total + workers * centre**2
        return min(most, len(v.slots) * self._farthest**2)
