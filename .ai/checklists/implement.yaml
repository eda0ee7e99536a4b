formatVersion: 1
items:
  - id: changed
    title: Something has changed
    builtin: changed
  - id: waves-done
    title: Every wave is complete
    builtin: waves-done
  - id: ownership
    title: Edits stay within what is owned
    builtin: ownership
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
  - id: tests-changed
    title: Tests were added or changed
    glob: "**/{*[tT]est*,*[sS]pec*}"
    in: changes
    blocking: false
