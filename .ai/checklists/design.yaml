formatVersion: 1
items:
  - id: contracts-written
    title: The repos have a contract between them
    builtin: contracts-written
    when: cross-repo
  - id: meets-requirements
    judgement: Does the design meet every P0 and P1 requirement, failures included?
  - id: compatible
    judgement: Can the repos be released one at a time, without breaking a consumer?
    when: cross-repo
