"""Objective (3) for CP-SAT. With the workers counted, it grows with the sum of squared loads."""

from ortools.sat.python.cp_model import LinearExpr

from malbp.models.cpsat.plan_rules import assigned
from malbp.models.cpsat.variables import PlanVariables
from malbp.search.bounds.lattice import whole_squares_at


class Spread:
    """The squared distances of the loads from a whole number near their mean, added up.

    The k copies of a worker share a load, so together they have 1/k of its squared distance from k
    times that number. To stay whole, the sum is in steps of 1 / `load_parts`.
    """

    def __init__(self, v: PlanVariables, workers: int) -> None:
        self._v, self._workers, structure = v, workers, v.structure
        loads = v.loads.values.tolist()
        self._total = int(v.loads.values @ structure.line.team)
        self._centre = self._total // workers
        self._largest, squares, weights = 0, [], []
        for j, k in v.slots:
            copies = structure.copies[j]
            room = min(v.loads.room(copies * structure.line.capacity), self._total)
            centre = copies * self._centre
            farthest = max(centre, room - centre)
            distance = v.model.new_int_var(0, farthest, "")
            v.model.add_abs_equality(distance, assigned(v, loads, j, k) - centre * v.staffed[j][k])
            squares.append(v.model.new_int_var(0, farthest**2, ""))
            v.model.add_multiplication_equality(squares[-1], [distance, distance])
            weights.append(structure.load_parts // copies)
            self._largest += weights[-1] * farthest**2
        self.value = LinearExpr.weighted_sum(squares, weights)

    def most_at(self, load_std: float) -> int:
        """Return the largest value that a plan within this load_std can have."""
        v, workers, centre = self._v, self._workers, self._centre
        # Rounding takes less than one unit from each task, and so from each load per task.
        units = load_std / v.loads.unit + (0 if v.loads.exact else len(v.station))
        parts = v.structure.load_parts
        squares = whole_squares_at(min(units, self._total), workers, self._total, parts)
        most = squares + parts * (workers * centre**2 - 2 * centre * self._total)
        return min(most, self._largest)
