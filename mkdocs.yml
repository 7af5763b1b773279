site_name: grouprange
site_description: Sigma, control charts and capability from subgroup ranges, for any distribution
strict: true
exclude_docs: /scripts/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the site fetches nothing from elsewhere
  palette:
    primary: blue grey
  features: [navigation.sections, navigation.footer, search.highlight]
extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            extensions: [docs/scripts/literal_choices.py]
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_overloads: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - glossary.md
  - How to:
      - page.md
      - files.md
      - estimating.md
      - fitting.md
      - charts.md
      - capability.md
      - moving.md
      - report.md
      - Screening, and specifications: screening.md
      - gauge.md
      - subgroup-size.md
      - large-data.md
  - Look up:
      - notes.md
      - file-rules.md
      - reference.md
      - python.md
      - other-tools.md
      - upgrading.md
  - Evidence:
      - method.md
      - Proofs: proofs.md
      - coverage.md
      - accuracy.md
      - benchmarks.md
