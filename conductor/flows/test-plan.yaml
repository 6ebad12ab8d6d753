name: test-plan
description: Work out which tests are missing, in order of value
category: planning
steps:
  - id: coverage
    label: Assess the present tests
    persona: test-engineer
    prompt: |
      What to test: {{question}}

      Find which of its behaviours are proved today, and the most valuable tests to add.

  - id: edges
    label: Find the edge cases
    persona: edge-case-hunter
    prompt: |
      What to test: {{question}}

      Find the inputs that deserve a test, with the exact value and the expected result of each.

  - id: failures
    label: Find the failure paths
    persona: behaviour-analyst
    band: medium
    optional: true
    prompt: |
      What to test: {{question}}

      List its failure paths and changes of state, and the seam at which a test could bring each about.

  - id: races
    label: Find the orderings
    persona: concurrency-analyst
    band: large
    optional: true
    prompt: |
      What to test: {{question}}

      Which orderings need a test, and how can each be forced without sleeping?

  - id: refusals
    label: Find what must be refused
    persona: security-analyst
    band: large
    optional: true
    prompt: |
      What to test: {{question}}

      Which requests must it refuse, and which of those refusals has no test?

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [coverage, edges, failures, races, refusals]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      What to test: {{question}}

      For each proposed test, search for one that already covers it, check the expected result against the code, and
      ask whether any plausible bug would make it fail.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      What to test: {{question}}

      Write the test plan.
      - Today: what is proved, the largest hole, and how to run the tests.
      - Tests to add: by value, each with name, file, set-up, action, assertion and the bug that it catches.
      - Tests to mend: those that cannot fail, or that fail by chance.
      - Likely bugs: cases in which the code already looks wrong.
      - Left untested: and why.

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
