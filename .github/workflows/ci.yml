name: Rebuild and check

on:
  push:
  pull_request:
  workflow_dispatch:
  schedule:
    - cron: "17 4 1 * *" # monthly; GitHub switches a schedule off after 60 days without activity

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # Debian, for its chromium and xppaut
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: bash .ci/run
      # upload-artifact refuses file names with : " < > | * ?, which a scenario's name may hold.
      - run: tar -czf results.tar.gz --ignore-failed-read results logs
        if: always()
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: results
          path: results.tar.gz
      - uses: actions/upload-pages-artifact@v5
        if: vars.PUBLISH_PAGES == 'true'
        with:
          path: results

  # Runs once the repository has the variable PUBLISH_PAGES = true, and GitHub Actions as its Pages source.
  publish:
    if: vars.PUBLISH_PAGES == 'true' && github.ref == 'refs/heads/main'
    needs: check
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
