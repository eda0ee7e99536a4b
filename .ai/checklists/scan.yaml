formatVersion: 1
items:
  - id: citations
    title: Cited files and lines exist
    builtin: citations
