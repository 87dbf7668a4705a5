import shutil
from importlib.metadata import distribution

from job import Job, run


def main(job: Job) -> None:
    library = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    shutil.copyfile(str(library), job.output[0])


run(main, globals())
