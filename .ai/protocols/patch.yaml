formatVersion: 1
description: A small fix or change that needs a review and no design.
phases:
  - id: implement
    task: Make the change. For a bug, first write a test that shows it.
    agents: [developer]
    checklist: implement
    gate: flexible
  - id: review
    task: Review all that this work changed, against what it set out to do.
    agents: [change-reviewer, qa]
    outputs:
      - file: review.md
        sections: [Findings, Verified]
    checklist: review
    gate: flexible
