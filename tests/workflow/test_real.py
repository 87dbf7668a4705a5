"""The real files, read from disk and downloaded from a stand-in for their publishers."""

import pytest
from project import Project
from real_places import source_files

PLACES = {"places": ["BR", "4314407"], "per_place": {"Pelotas/RS": {"as_of": "2020-06-24"}}}
TARGETS = [f"results/places/{name}.csv" for name in ("br/costs", "br/rt", "pelotas-rs/covariates")]


def test_downloading_gives_the_same_tables(real_data, server, tmp_path):
    files = source_files(real_data / "upstream")
    local = Project(tmp_path / "local", sources={k: str(v) for k, v in files.items()}, **PLACES)
    local.run(*TARGETS)
    urls = {
        name: server.publish(f"/{file.name}", file.read_bytes()) for name, file in files.items()
    }
    api = server.publish_as_ministry(f"/{files['cases'].name}", files["cases"].read_bytes())
    remote = Project(
        tmp_path / "remote",
        sources=urls | {"cases": "ministry"},
        download={"ministry_api": api},
        **PLACES,
    )
    remote.run(TARGETS[-1])
    assert "places/pelotas-rs/covariates.csv" in remote.results()
    assert remote.results().items() <= local.results().items()

    brazil = local.table("places/br/series.csv")
    assert len(brazil) == 1733
    assert (brazil["new_cases"][brazil["date"].between("2023-03-04", "2024-11-16")] > 0).all()
    assert local.table("places/br/rt.csv").notna().all(axis=None)
    assert f"{local.table('places/pelotas-rs/series.csv')['date'].max():%F}" == "2020-06-24"
    costs = local.table("places/br/costs.csv").iloc[0]
    per_million = 1e6 * costs["treatment_saving_brl"] / costs["cases_averted"]
    assert per_million == pytest.approx(3_432_692_940, abs=1)
