"""The headers understood in a user's own table, squashed, in order of preference."""

from itertools import product


def _qualified(nouns: str, qualifiers: str) -> tuple[str, ...]:
    """Each noun with each qualifier, before or after it."""
    return tuple(
        name
        for noun, qualifier in product(nouns.split(), qualifiers.split())
        for name in (noun + qualifier, qualifier + noun, f"{qualifier}de{noun}")
    )


_CASES = "casos cases casosconfirmados confirmedcases confirmados confirmed"
_DEATHS = "obitos deaths mortes mortos obitosconfirmados"
_TOTAL = "acumulado acumulados acumuladas acum cumulative cum total totais"
_NEW = "novos novas diarios diarias dia nodia pordia new daily semanais weekly"

DATE = (
    *("data", "date", "dia", "day", "dt", "datahora", "datanotificacao", "datadenotificacao"),
    *("datadanotificacao", "datadoboletim", "reportdate", "datereported"),
)
CITY = ("municipio", "cidade", "city", "municipality", "town", "nomemunicipio", "nomemunic")
PLACE = (*CITY, "place", "local", "localidade", "lugar", "location", "bairro", "nome", "name")
REGION = ("regiao", "region", "area")
STATE = ("uf", "estado", "state", "siglauf")
CODE = (
    *("codigoibge", "codibge", "ibge", "ibgeid", "ibgecode", "codmun", "geocode", "geocodigo"),
    *("cityibgecode", "codigomunicipio"),
)
POPULATION = ("populacao", "population", "pop", "habitantes")
ISOLATION = (
    *("isolamento", "isolation", "isolated", "indicedeisolamento", "indiceisolamento"),
    *("isolamentosocial", "isolationindex", "taxadeisolamento"),
)
VACCINATED = (
    *("vacinados", "vaccinated", "fullyvaccinated", "peoplefullyvaccinated"),
    "totalmentevacinados",
)
# For each count: headers that say cumulative, headers that do not say, headers that say daily.
COUNTS = {
    key: (_qualified(nouns, _TOTAL), tuple(nouns.split()), _qualified(nouns, _NEW))
    for key, nouns in (("cases", _CASES), ("deaths", _DEATHS))
}
