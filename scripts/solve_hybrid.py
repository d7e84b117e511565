"""Balance a line and save its reports. Copy this script, and change the values in capitals.

Usage: python solve_hybrid.py [LINE]     With no LINE it balances a synthetic example.
"""

import sys

import malbp
from malbp.examples import example
from malbp.report import write_html, write_xlsx

SECONDS = 20  # plans go on improving for as long as you wait
PAGE, WORKBOOK = "plan.html", "plan.xlsx"

try:
    # What the file lacks can be given here: malbp.read(path, cycle_time=52, stations=12)
    line = malbp.read(sys.argv[1]) if len(sys.argv) > 1 else example("frame36")
    result = malbp.solve(line, method="hybrid", time_limit=SECONDS)
except malbp.InputError as error:
    sys.exit(str(error))

plan = result.recommended
if plan is None:
    sys.exit(f"No plan ({result.status}). {result.reason}")

print(f"{plan.workers} workers; no plan has fewer than {result.workers_lower_bound}.")
for number, crew in enumerate(plan.stations, 1):
    for worker, tasks in enumerate(crew, 1):
        print(f"station {number}, worker {worker}: {', '.join(tasks)}")

write_html(result, PAGE)
write_xlsx(result, WORKBOOK)
print(f"Saved {PAGE} and {WORKBOOK}.")
