"""That a range over which a parameter is varied is one that the parameter can take."""

from hivrepro.errors import InputError
from hivrepro.model.model import Parameter


def require_range(file: object, key: str, parameter: Parameter, low: float, high: float) -> None:
    if not parameter.minimum <= low < high <= parameter.maximum:
        cause = f"{low:g} to {high:g} is not a rising range within {parameter.minimum:g} to {parameter.maximum:g}"
        raise InputError(file, key, cause)
