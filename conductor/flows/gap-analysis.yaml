name: gap-analysis
description: Compare what a specification or document promises with what the code does
category: discovery
steps:
  - id: gaps
    label: Check each promise
    persona: gap-analyst
    prompt: |
      What to compare: {{question}}

      Check the code against it, statement by statement. If no specification is named, take the repository's README
      and documentation.

  - id: proof
    label: See what the tests prove
    persona: test-engineer
    prompt: |
      What to compare: {{question}}

      Which of the promised behaviours does a test prove, and which only appear to be tested?

  - id: behaviour
    label: Walk the main promises
    persona: behaviour-analyst
    band: medium
    optional: true
    prompt: |
      What to compare: {{question}}

      Trace the three most important promised behaviours, with their failures, to see whether they hold from end to
      end.

  - id: experience
    label: Take the user's side
    persona: ux-reviewer
    band: large
    optional: true
    prompt: |
      What to compare: {{question}}

      Can a user find and finish each promised task with what is provided?

  - id: edges
    label: Try the limits
    persona: edge-case-hunter
    band: large
    optional: true
    prompt: |
      What to compare: {{question}}

      Find inputs that the promise covers and the code does not.

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [gaps, proof, behaviour, experience, edges]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      What to compare: {{question}}

      Try to find each "missing" item under another name, and to find the case in which each "met" item fails. Check
      that the statements are really in the source, and not added by its reader.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      What to compare: {{question}}

      Write the gap analysis.
      - Summary: what was compared, the tally, and the gap that matters most.
      - Gaps: a table of statement, verdict, evidence and what would close it, the most important first.
      - Met: a compact cited list, noting those with no test.
      - Unpromised behaviour.
      - Questions: statements too vague to check.

      {{steps.checked.output}}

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
