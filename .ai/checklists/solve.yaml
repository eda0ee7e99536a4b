formatVersion: 1
items:
  - id: story-dependencies
    title: Dependencies exist and form no cycle
    builtin: story-dependencies
  - id: story-acceptance
    title: Acceptance criteria are Given/When/Then
    builtin: story-acceptance
  - id: story-size
    title: Every story is sized, and none is XL
    builtin: story-size
  - id: story-tests
    title: Tests are stated
    builtin: story-tests
  - id: story-ownership
    title: Ownership is stated
    builtin: story-ownership
  - id: story-context
    title: Context is embedded
    builtin: story-context
  - id: story-coverage
    title: Each P0 and P1 requirement is covered, in one epic
    builtin: story-coverage
  - id: story-repos
    title: Each repo has stories, and each story a repo
    builtin: story-repos
