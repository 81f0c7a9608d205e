# For conda users, from the root of the checkout: conda env create -f envs/environment.yaml
name: hivrepro
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r default.txt
