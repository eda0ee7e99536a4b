formatVersion: 1
items:
  - id: citations
    title: Cited files and lines exist
    builtin: citations
  - id: safe
    judgement: Would the tests named under Safety net catch a change of behaviour?
