from job import Job

from mapping import located_atlas
from reader import run

from surto.files import write_text
from surto.report.overview_pages import atlas_page


def main(job: Job) -> None:
    write_text(job.output[0], atlas_page(located_atlas(job)))


run(main, globals())
