"""The job that makes new plans from the stations of all plans met, good or not."""

from malbp.heuristics.evolution.station_pool import MOST_TASKS, Stock
from malbp.hybrid.job import JOB_OVERHEAD, Job, Outcome
from malbp.hybrid.workshop import Draws, Workshop
from malbp.kernels.arrays import Layout

STEPS_A_PLAN, STEPS_A_LINK = 3000, 6


class Recombining:
    """Only one such job runs at a time, and only it touches the stock."""

    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self._wanted = shop.parameters.evolution and shop.tasks <= MOST_TASKS
        self._stock = Stock(shop.line)
        self._waiting: list[Layout] = []
        self._busy = False

    @property
    def ready(self) -> bool:
        return not self._busy and len(self._waiting) >= 20

    def note(self, outcome: Outcome) -> None:
        if self._wanted:
            self._waiting += [layout for _, layout in outcome.plans]

    def recombine(self, draws: Draws) -> Job:
        shop, layouts = self.shop, self._waiting
        self._waiting, self._busy = [], True
        front = shop.findings.copy()

        def run() -> Outcome:
            if self._stock.overgrown:
                self._stock = Stock(shop.line)
                layouts.extend(layout for _, layout in front.entries())
            for layout in layouts:
                self._stock.add(layout)
            rough, links = self._stock.recombined()
            new = [layout for point, layout in rough if front.offer(point, layout)]
            plans = [plan for layout in new for plan in shop.score(layout, draws).plans]
            steps = JOB_OVERHEAD + STEPS_A_PLAN * (len(layouts) + len(rough)) + STEPS_A_LINK * links
            return Outcome(steps, plans, then)

        def then() -> None:
            self._busy = False

        return Job(STEPS_A_PLAN * len(layouts), run)
