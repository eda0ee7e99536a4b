formatVersion: 1
items:
  - id: ownership
    title: Edits stay within what is owned
    builtin: ownership
    blocking: false
  - id: contracts
    title: The contracts hold
    builtin: contracts
  - id: secrets
    title: No secret was added
    builtin: secrets
  - id: memory
    title: Nothing matches the team's detection hints
    builtin: memory
  - id: conflict-markers
    title: No conflict markers
    grep: "^(<{7}|>{7}) "
  - id: tests
    title: The tests pass
    task: test
  - id: lint
    title: The linters pass
    task: lint
    blocking: false
  - id: leftovers
    title: No debugging or focused test is left
    grep: '^\s*(debugger\b|breakpoint\(\)|binding\.pry|(it|test|describe)\.only\()'
    blocking: false
  - id: correct
    judgement: Does the change do what was asked, with every blocking finding of review.md resolved?
    about: changes
