import pytest

from surto.config.data import Limits, Reading
from surto.errors import SurtoError
from surto.sources.coordinates import read_coordinates


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "c.csv").write_bytes(text.encode(encoding))
    return read_coordinates(tmp_path / "c.csv", Reading(), Limits())


def test_a_spreadsheets_own_spelling(tmp_path):
    text = "Código IBGE;Município;Lat;Long\r\n4314407;Pelotas;-31,765;-52,337\r\nFonte: IBGE\r\n"
    assert read(tmp_path, text, "cp1252").to_numpy().tolist() == [["431440", -31.765, -52.337]]


@pytest.mark.parametrize(
    ("row", "message"),
    [("43,-31,-52", "line 2: '43' is not"), ("4314407,-317649,-52", "within 90")],
)
def test_what_is_no_place_on_earth_is_refused(tmp_path, row, message):
    with pytest.raises(SurtoError, match=message):
        read(tmp_path, f"code,latitude,longitude\n{row}\n")


def test_the_published_file(real_data):
    table = read_coordinates(real_data / "geography/municipios.csv", Reading(), Limits())
    assert len(table) == 5571
    assert table["latitude"].between(-34, 6).all() and table["longitude"].between(-74, -32).all()
