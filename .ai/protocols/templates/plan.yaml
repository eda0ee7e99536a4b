# `work solve` checks this plan and writes a page for each story. Edit the plan, not those pages.
formatVersion: 1
epics:
  - id: E1
    title: TODO
    # Each P0 and P1 requirement of prd.md belongs to one epic.
    requirements: [FR-1]
    stories:
      - id: S1
        title: TODO
        repo: TODO
        # XS, S, M or L. Split anything larger.
        size: M
        estimate_hours: 4
        requirements: [FR-1]
        depends_on: []
        # The folders, files and globs of its repo that it may change, tests included.
        owns: [TODO]
        acceptance:
          - Given TODO, when TODO, then TODO
        tests:
          - TODO
        # All that a developer must know who reads nothing else. Requirements and contracts are added for you.
        context: |
          TODO
