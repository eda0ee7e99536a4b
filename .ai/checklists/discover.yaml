formatVersion: 1
items:
  - id: grounded
    judgement: Does the recommendation follow from findings that each name their source?
