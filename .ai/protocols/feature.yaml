formatVersion: 1
description: A feature whose purpose is known, in one repo or several.
phases:
  - id: define
    task: Write requirements that can be tested, and list the repos that will change under Repos in the tracking document.
    agents: [product-manager]
    outputs:
      - file: prd.md
        sections: [Goal, Requirements, Out of scope]
      - file: scope.md
        sections: [Repos, Interfaces]
        when: cross-repo
    checklist: define
    gate: strict
  - id: design
    task: Design the smallest change that meets the requirements. Write each interface between repos as a contract.
    agents: [architect]
    outputs:
      - file: design.md
        sections: [Approach, Changes, Alternatives, Risks]
      - contracts: true
        frozen: true
        when: cross-repo
    checklist: design
    gate: strict
  - id: solve
    task: Break the requirements into epics and stories, each for one repo and complete in itself.
    agents: [lead]
    outputs: [plan.yaml]
    checklist: solve
    gate: flexible
    on_exit: [write-stories]
  - id: implement
    task: Implement the stories with their tests, one wave of repos at a time.
    agents: [developer, backend-developer, frontend-developer, qa]
    waves: true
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
