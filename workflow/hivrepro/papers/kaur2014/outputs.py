"""This paper's outputs beyond its own figures."""

WORKED_EXAMPLES = "d19195293900"
LEVELS = {"Kaur, Fig 2": ["fig02"], "Kaur, Fig 3": ["fig03"]}
