from job import Job, place_settings, read_step, run, write_step

from surto.policy.costs import cost_scenarios, treatment_cost
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    projection, prices = read_step(job, "scenarios"), place_settings(job).prices
    costs = cost_scenarios(read_csv(job.input.scenarios), projection["comparisons"], prices)
    write_csv(job.output.table, costs)
    used = {"aid_payment": prices.aid_payment, "dose": prices.dose}
    write_step(job, projection["status"], [], cost_per_case=treatment_cost(1, prices), **used)


run(main, globals())
