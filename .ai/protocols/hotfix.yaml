formatVersion: 1
description: An urgent fix, tracked but never held up.
phases:
  - id: implement
    task: Make the smallest change that ends the incident. Log what should be done properly afterwards as next steps.
    agents: [developer]
    gate: none
