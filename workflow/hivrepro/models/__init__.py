"""The models, each written once as named flows. Importing them loads neither SymPy nor NumPy."""

from hivrepro.models.hsieh import HSIEH
from hivrepro.models.kaur import KAUR

MODELS = {model.name: model for model in (HSIEH, KAUR)}
