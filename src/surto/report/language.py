"""Text for readers passes through here."""


def _(text: str, **values: object) -> str:
    return text.format(**values) if values else text
