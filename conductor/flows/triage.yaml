name: triage
description: Judge whether a bug report is real, how bad it is and where it belongs
category: discovery
steps:
  - id: locate
    label: Locate the fault
    persona: investigator
    prompt: |
      The report: {{question}}

      This is triage, not a full investigation. Decide whether the code can behave as reported, whether that is
      intended, and which part is responsible.

  - id: impact
    label: Judge the impact
    persona: risk-analyst
    band: medium
    optional: true
    prompt: |
      The report: {{question}}

      If the report is true, who is affected, how often, and is anything lost for good? Is there a way round it?

  - id: reproduce
    label: Find a reproduction
    persona: edge-case-hunter
    band: medium
    optional: true
    prompt: |
      The report: {{question}}

      Derive the shortest steps that should reproduce it, and the facts that the reporter has left out.

  - id: security
    label: Check for a security side
    persona: security-analyst
    band: large
    optional: true
    prompt: |
      The report: {{question}}

      Could this fault expose data or bypass a check, so that it should be handled in private? If not, say so briefly.

  - id: tests
    label: See why tests missed it
    persona: test-engineer
    band: large
    optional: true
    prompt: |
      The report: {{question}}

      Find the test that should have caught this, and why it does not.

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [locate, impact, reproduce, security, tests]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The report: {{question}}

      Consider that it is intended, already fixed, or a mistake in configuration. Challenge the severity in both
      directions.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The report: {{question}}

      Write a triage note that fits on one screen.
      - Verdict: bug, intended, request, or needs information; with a severity and its reason.
      - Where: the responsible code, cited.
      - Reproduction: marked as derived from reading, not run.
      - Workaround.
      - Next action: and any questions for the reporter, ready to send.

      {{steps.checked.output}}

      # The validator's verdicts

      {{steps.validate.output}}

  - id: edit
    label: Edit
    persona: editor
    needs: [write]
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
