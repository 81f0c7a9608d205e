"""This paper's outputs beyond its own figures."""

IN_DOCS = "fig03"
LEVELS = {"Kaur, Fig 2": ["fig02"], "Kaur, Fig 3": ["fig03"]}
