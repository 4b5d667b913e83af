# Build the site with scripts/build-manual.
site_name: firmwatt
site_description: Monte Carlo engine for microgrid power guarantees
site_dir: build-manual/site
use_directory_urls: false

theme:
  name: readthedocs
  highlightjs: false  # It would be fetched from a CDN. The hooks colour the code instead.
hooks: [scripts/manual/hooks.py]
extra_css: [style.css]
watch: [README.md, CHANGELOG.md]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# Paths start at the top of the repository, as the hooks add the pages from there.
nav:
  - Overview: README.md
  - Start:
      - docs/start/install.md
      - docs/start/concepts.md
      - docs/start/glossary.md
  - Guides:
      - docs/guides/studies.md
      - docs/guides/battery.md
      - docs/guides/measured-data.md
      - docs/guides/assumptions.md
      - docs/guides/sweeps.md
      - docs/guides/decisions.md
      - docs/guides/policies.md
      - docs/guides/plants.md
      - docs/guides/precision.md
      - docs/guides/large-runs.md
      - docs/guides/validation.md
      - docs/guides/benchmarks.md
  - Theory:
      - docs/theory/paper.md
      - docs/theory/hedge.md
      - docs/theory/reserve.md
      - docs/theory/allocate.md
      - docs/theory/processes.md
      - docs/theory/site.md
      - docs/theory/error-bars.md
      - docs/theory/sampling.md
  - Reference:
      - docs/parameters.md
      - docs/usage.md
      - docs/files.md
      - docs/formats.md
      - docs/python.md
      - docs/library.md
      - docs/performance.md
      - CHANGELOG.md
  - Developing:
      - docs/developing/architecture.md
      - docs/developing/kernels.md
      - docs/developing/contributing.md
