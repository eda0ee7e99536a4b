# These become team memory when the phase ends. Seen in three or more files: confirmed. Otherwise: a candidate.
# If there is nothing to keep, write `findings: []`.
formatVersion: 1
findings:
  # A convention, an anti-pattern (with severity, fix_pattern and detection_hint) or a decision (with rationale).
  - kind: convention
    text: TODO
    # Paths from the workspace root, as group/repo/src/file.ts:12.
    evidence: []
# Stories finished with --hours are counted already. Add others as { task, size, estimated_hours, actual_hours }.
estimates: []
