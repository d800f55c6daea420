"""Work that nobody is watching goes on, gives way to a slider, and can be stopped."""

from contextlib import closing

from mse_app.compute.jobs.fitting import GridFits
from mse_app.compute.jobs.simulation import Simulation
from mse_app.compute.order import Order
from mse_app.compute.pool import ProcessPool
from mse_app.compute.queue import JobQueue
from mse_app.compute.standing import StandingOrders
from mse_app.compute.store import ResultStore
from mse_core.fitting.factorial import given_factors, make_design
from tests.support.processes import until


def test_a_grids_fits_outlast_their_page_and_hold_up_no_slider(stock):
    def fits(levels):
        return GridFits(stock, make_design(stock, given_factors({"depletion": levels}))).jobs

    with closing(JobQueue(ResultStore(None, 0), ProcessPool(1, spare=1))) as queue:
        standing = StandingOrders(queue)
        standing.place("lead", fits([0.15 + i / 300 for i in range(36)]))
        asked = {"scenarios": stock.scenarios[:1], "years": 10, "seed": 1, "replicates": 25}
        queue.add(slider := Order("phone"), [Simulation(stock=stock, procedure="index", **asked)])
        queue.wait(slider, 120)
        assert slider.results and queue.load()[1] > 0
        standing.place("lead", [])
        assert queue.load()[1] == 0

        standing.place("lead", jobs := fits([0.3, 0.31]))
        queue.add(page := Order("lead"), jobs)
        queue.release(page)
        assert until(lambda: all(queue.store.recall(job.keys[0]) for job in jobs))
