formatVersion: 1
description: A change of structure that keeps behaviour the same.
phases:
  - id: analyze
    task: Describe the code as it is, the shape it should have, and small steps that each keep the tests passing.
    agents: [architect]
    outputs:
      - file: analysis.md
        sections: [Today, Target, Steps, Safety net]
    checklist: analyze
    gate: flexible
  - id: implement
    task: Take the steps of the analysis in order. Change no behaviour, and keep the tests passing after each.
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
    gate: strict
  - id: retro
    task: Record what the team should remember from this work, with evidence, and how the estimates held.
    agents: [retro-analyst, memory-curator]
    outputs: [findings.yaml]
    checklist: retro
    gate: auto
    on_exit: [record-findings]
