name: refresh
on:
  schedule:
    - cron: "30 7 * * *" # 04:30 in Brasília
  workflow_dispatch:
concurrency: refresh
permissions:
  contents: read
jobs:
  refresh:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install --editable .
      # Keeps the last good copies. A checkout dates the scripts anew, so the report is rebuilt.
      - uses: actions/cache@v4
        with:
          path: |
            data/raw
            results
            .snakemake
          key: surto-${{ github.run_id }}
          restore-keys: surto-
      - run: surto refresh || test $? -eq 3
      - uses: actions/upload-artifact@v4
        with:
          name: report
          path: published/
