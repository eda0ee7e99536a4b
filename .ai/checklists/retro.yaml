formatVersion: 1
items:
  - id: findings
    title: Each finding has evidence that exists
    builtin: findings
