#!/usr/bin/env bash
# Builds and checks everything with the oldest release of each requirement that pyproject.toml allows.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

.venv/bin/uv venv --quiet --python .venv/bin/python "$scratch/environment"
.venv/bin/uv pip install --quiet --python "$scratch/environment" --resolution lowest-direct --compile-bytecode -r pyproject.toml .
"$scratch/environment/bin/hivrepro" run "$scratch/study"
