name: code-review
description: Review a chat's staged changes, a branch, a range of commits or uncommitted work
category: review
steps:
  - id: diff
    label: Collect the changes
    code: collect-diff

  - id: checks
    label: Run the project's checks
    code: run-checks
    optional: true

  - id: correctness
    label: Check that it is correct
    persona: code-reviewer
    needs: [diff]
    prompt: |
      What the author asks you to look at: {{question}}

      Review the change below.

      {{steps.diff.output}}

  - id: tests
    label: Check its tests
    persona: test-engineer
    needs: [diff]
    prompt: |
      What the author asks you to look at: {{question}}

      For the change below only: which new or changed behaviour would no test miss if it broke? Was any test weakened?

      {{steps.diff.output}}

  - id: security
    label: Check its security
    persona: security-analyst
    needs: [diff]
    band: medium
    optional: true
    prompt: |
      What the author asks you to look at: {{question}}

      Does the change below add an input, widen a power or weaken a check? If it does none of these, say so briefly.

      {{steps.diff.output}}

  - id: edges
    label: Try its edge cases
    persona: edge-case-hunter
    needs: [diff]
    band: large
    optional: true
    prompt: |
      What the author asks you to look at: {{question}}

      Find inputs that the change below gets wrong, above all those that worked before it.

      {{steps.diff.output}}

  - id: concurrency
    label: Check its concurrency
    persona: concurrency-analyst
    needs: [diff]
    band: large
    optional: true
    prompt: |
      What the author asks you to look at: {{question}}

      Does the change below add shared state, or a wait between a check and an action?

      {{steps.diff.output}}

  - id: design
    label: Check its fit
    persona: structure-analyst
    needs: [diff]
    band: large
    optional: true
    prompt: |
      What the author asks you to look at: {{question}}

      Does the change below repeat something that exists, or cross a boundary that the rest of the code keeps?

      {{steps.diff.output}}

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [correctness, tests, security, edges, concurrency, design]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked, checks]
    prompt: |
      What the author asks you to look at: {{question}}

      A false alarm costs the author's time and trust. For each finding, check that this change causes it, and that
      the failing scenario can be reached. The working directory holds the code after the change.

      {{steps.checked.output}}

      # The project's checks, after the change

      {{steps.checks.output}}

      {{steps.diff.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      What the author asks you to look at: {{question}}

      Write the review, addressed to the author. If nothing survived validation, say so in a line; do not look for
      something to say.
      - Verdict: approve, approve with changes, or request changes; and what the change does. Request changes if a
        recorded finding that is critical or high is open. Say how the checks went.
      - Blockers: each with its citation, the failing scenario and the fix.
      - Should fix: in the same form.
      - Consider: at most three.
      - Already there: serious faults that the change did not cause.

      {{steps.checked.output}}

      # The project's checks

      {{steps.checks.output}}

      # The recorded findings

      {{findings}}

      # The validator's verdicts

      {{steps.validate.output}}

  - id: edit
    label: Edit
    persona: editor
    needs: [write]
    band: medium
    polish: true
    optional: true
    prompt: |
      Edit this draft.

      {{steps.write.output}}

  - id: report
    label: Render the report
    code: render
    needs: [write, edit]
report: report
