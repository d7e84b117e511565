"""All the features, and which of them a line uses."""

import dataclasses
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from malbp.problem.features.feature import Feature, LineFeature, TaskFeature, Undeclared
from malbp.problem.features.floor import FLOOR_RULES
from malbp.problem.features.heavy import HEAVY_RULES, UNATTENDED
from malbp.problem.features.orders import ORDERS
from malbp.problem.features.pace import PACE
from malbp.problem.features.plant import PLANT_RULES
from malbp.problem.features.today import TODAY

FEATURES: tuple[Feature, ...] = (*PLANT_RULES, *FLOOR_RULES, *PACE, *TODAY, *HEAVY_RULES, *ORDERS)
# By field. Unattended tasks share that of teams.
OF_TASKS = {f.key: f for f in FEATURES if isinstance(f, TaskFeature) and f is not UNATTENDED}
OF_LINES = {feature.key: feature for feature in FEATURES if isinstance(feature, LineFeature)}

# The fields of the plain problem, which every argument and every format takes.
PLAIN_TASK = ("id", "name", "times", "after")
PLAIN_LINE = ("name", "unit", "cycle_time", "stations", "max_workers", "products", "tasks")


def features_in_use(line: Any) -> tuple[Feature, ...]:
    """Go by the fields that a line and its tasks have, so that none can be overlooked."""
    used = list(_in_use([line], (*PLAIN_LINE, "remarks", "closed_names"), OF_LINES))
    for kind in dict.fromkeys(map(type, line.tasks)):
        used += _in_use([task for task in line.tasks if type(task) is kind], PLAIN_TASK, OF_TASKS)
    if isinstance(line.max_workers, tuple) and 0 in line.max_workers:
        used.append(UNATTENDED)
    return tuple(feature for feature in dict.fromkeys((*FEATURES, *used)) if feature in used)


def default_of(field: dataclasses.Field[Any]) -> Any:
    made = field.default_factory
    return field.default if made is dataclasses.MISSING else made()


def _in_use(
    owners: Sequence[Any], plain: Collection[str], table: Mapping[str, Feature]
) -> Iterator[Feature]:
    for field in dataclasses.fields(owners[0]):
        if field.name not in plain:
            default, feature = default_of(field), table.get(field.name) or Undeclared(field.name)
            values = (getattr(one, field.name) for one in owners)
            yield from dict.fromkeys(feature.meant_by(v) for v in values if v != default)
