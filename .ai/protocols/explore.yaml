formatVersion: 1
description: A question to answer, with no code to change.
phases:
  - id: discover
    task: Find out what the problem is, who has it, and what exists already. Propose nothing that you cannot back.
    agents: [analyst]
    outputs:
      - file: brief.md
        sections: [Problem, Findings, Options, Recommendation]
    checklist: discover
    gate: flexible
