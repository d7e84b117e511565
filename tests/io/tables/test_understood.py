"""What the app is told of a table's columns."""

import pytest

from malbp.io.tables.options import TableOptions
from malbp.io.tables.understood import understood


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        (
            "Task,Cycle 1,Cycle 2,Rating,Not with / a,4,5,110,b / b,7,6,90,",
            "id reading reading rating apart",
        ),
        ("Task,Manual time,Machine time,Cost / a,4,50,3", "id time machine_time ignore"),
        ("Task,Start,End / a,0,4", "id start finish"),
        ("Model,Cut,Bend,Glaze / X1,4,5,6 / X2,7,8,9", "id time time"),
        ("Qq,Zz / a,4", "open open"),
    ],
)
def test_each_column_has_its_role(text, roles):
    found = understood(text.replace(" / ", "\n").encode(), TableOptions())
    assert " ".join(found.roles.values()) == roles
