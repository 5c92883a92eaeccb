# Publishes the booklet. In the repository's settings, the source for Pages must be GitHub Actions.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # The recorded verdicts are published only if the figures and the audit still bear them out.
      - run: envs/run snakemake --cores 8 all verify audit
      - name: Make the booklet the site's front page
        run: |
          mkdir site
          cp figures/booklet.pdf site/
          cat > site/index.html <<'END'
          <!doctype html>
          <meta charset="utf-8">
          <meta http-equiv="refresh" content="0; url=booklet.pdf">
          <title>stabreg</title>
          <a href="booklet.pdf">The booklet, as a PDF</a>
          END
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
