formatVersion: 1
items:
  - id: cited-examples
    title: Each convention cites an example that exists
    builtin: cited-examples
  - id: findings
    title: Each finding has evidence that exists
    builtin: findings
