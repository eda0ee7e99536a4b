formatVersion: 1
description: Document code that exists. Run it again to bring the documents up to date.
phases:
  - id: scan
    task: Check the facts from the map against the code, and note what the map cannot see.
    agents: [analyst]
    outputs:
      - file: scan.md
        sections: [Observations]
    checklist: scan
    gate: auto
  - id: document
    task: Describe the system as it is built, citing files. If the documents exist, amend them, and keep what people wrote.
    agents: [doc-writer]
    outputs:
      - file: /docs/as-built/{scope}/brief.md
        template: as-built-brief.md
        sections: [Purpose, Capabilities]
        amend: true
      - file: /docs/as-built/{scope}/architecture.md
        template: as-built-architecture.md
        sections: [Components, Flows, Data]
        amend: true
    checklist: document
    gate: flexible
  - id: extract
    task: Write down the conventions that the code follows, each with examples. Put those worth enforcing in findings.yaml.
    agents: [doc-writer, memory-curator]
    outputs:
      - file: /docs/as-built/{scope}/conventions.md
        template: as-built-conventions.md
        amend: true
      - findings.yaml
    checklist: extract
    gate: flexible
    on_exit: [record-findings]
