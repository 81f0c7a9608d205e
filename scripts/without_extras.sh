#!/usr/bin/env bash
# Runs a command with XPPAUT, Chromium, TeX, poppler and git hidden from the PATH, as on a new machine.
set -euo pipefail
shopt -s extglob nullglob

links=$(mktemp -d)
trap 'rm -rf "$links"' EXIT

IFS=: read -ra folders <<<"$PATH"
visible=()
for folder in "${folders[@]}"; do
  extras=("$folder"/@(xppaut|chromium*|pdflatex|kpsewhich|pdfto*|pdfinfo|git))
  if [ "${#extras[@]}" -gt 0 ]; then
    # In its place goes a folder of links to its other programs.
    copy=$(mktemp -d "$links/XXXXXX")
    ln -s "$folder"/* "$copy"
    for extra in "${extras[@]}"; do
      rm "$copy/${extra##*/}"
    done
    folder=$copy
  fi
  visible+=("$folder")
done

PATH=$(IFS=:; echo "${visible[*]}") "$@"
