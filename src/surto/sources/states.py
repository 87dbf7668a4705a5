"""Brazil's states, and the two fictional ones of the built-in example."""

from dataclasses import dataclass

from surto.names import squash

BRAZIL_POPULATION = 210_147_125  # IBGE's 2019 estimate


@dataclass(frozen=True)
class State:
    code: int  # IBGE's; also the first two digits of its municipalities' codes
    uf: str
    name: str
    fictional: bool = False


STATES = (
    State(11, "RO", "Rondônia"),
    State(12, "AC", "Acre"),
    State(13, "AM", "Amazonas"),
    State(14, "RR", "Roraima"),
    State(15, "PA", "Pará"),
    State(16, "AP", "Amapá"),
    State(17, "TO", "Tocantins"),
    State(21, "MA", "Maranhão"),
    State(22, "PI", "Piauí"),
    State(23, "CE", "Ceará"),
    State(24, "RN", "Rio Grande do Norte"),
    State(25, "PB", "Paraíba"),
    State(26, "PE", "Pernambuco"),
    State(27, "AL", "Alagoas"),
    State(28, "SE", "Sergipe"),
    State(29, "BA", "Bahia"),
    State(31, "MG", "Minas Gerais"),
    State(32, "ES", "Espírito Santo"),
    State(33, "RJ", "Rio de Janeiro"),
    State(35, "SP", "São Paulo"),
    State(41, "PR", "Paraná"),
    State(42, "SC", "Santa Catarina"),
    State(43, "RS", "Rio Grande do Sul"),
    State(50, "MS", "Mato Grosso do Sul"),
    State(51, "MT", "Mato Grosso"),
    State(52, "GO", "Goiás"),
    State(53, "DF", "Distrito Federal"),
    State(91, "XA", "Serra Imaginária", fictional=True),
    State(92, "XB", "Costa Inventada", fictional=True),
)
BY_CODE = {state.code: state for state in STATES}
BY_UF = {state.uf: state for state in STATES}
_BY_SPELLING = {
    squash(spelling): state
    for state in STATES
    for spelling in (state.uf, f"BR-{state.uf}", state.name, f"State of {state.name}")
} | {"federaldistrict": BY_UF["DF"]}


def find_state(text: str) -> State | None:
    """The state meant by 'CE', 'BR-CE', 'Ceará' or 'State of Ceará'."""
    return _BY_SPELLING.get(squash(text))
