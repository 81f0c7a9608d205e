# The environment of each rule under `--sdm conda`. A test keeps it in step with pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - charset-normalizer>=3.3
      - filelock>=3.13
      - ipykernel>=6.29
      - jinja2>=3.1
      - latex2mathml>=3.77
      - matplotlib>=3.10
      - mistune>=3.1
      - mpmath>=1.3
      - numpy>=2.0
      - pandas>=2.2
      - papermill>=2.6
      - pydantic>=2.9
      - pygments>=2.18
      - python-libsbml>=5.20
      - python-libsedml>=2.0.32
      - pyyaml>=6.0
      - salib>=1.5.1
      - scipy>=1.14
      - sympy>=1.13
      - tqdm>=4.66
      - uplot-python>=1.1
