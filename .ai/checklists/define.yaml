formatVersion: 1
items:
  - id: repos-listed
    title: The repos that will change are listed
    builtin: repos-listed
  - id: requirements
    title: Each requirement has an id and a priority
    builtin: requirements
  - id: testable
    judgement: Could a tester tell, for every P0 and P1 requirement, whether it is met?
