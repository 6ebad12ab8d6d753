name: plan-feature
description: Decide what a feature should do, before how to build it
category: planning
steps:
  - id: today
    label: See what exists
    persona: explorer
    prompt: |
      The feature: {{question}}

      Find what the product does today in this area, the nearest existing feature, and the rules that the new one must
      live with.

  - id: experience
    label: Design the experience
    persona: ux-reviewer
    prompt: |
      The feature: {{question}}

      Describe the journey as it is today, then the shortest one that the feature could offer, with its empty, failed
      and refused states. Follow the conventions of the product.

  - id: edges
    label: Find the undecided cases
    persona: edge-case-hunter
    band: medium
    optional: true
    prompt: |
      The feature: {{question}}

      Find the cases that the request leaves undecided, above all where it meets existing features. Propose a
      behaviour for each.

  - id: access
    label: Decide who may do what
    persona: security-analyst
    band: large
    optional: true
    prompt: |
      The feature: {{question}}

      Who should be able to use it, what does it newly expose, and which existing checks must cover it?

  - id: data
    label: See what must be stored
    persona: data-analyst
    band: large
    optional: true
    prompt: |
      The feature: {{question}}

      What must be remembered, for how long, and what does it mean for records that exist already?

  - id: risks
    label: Rank the risks
    persona: risk-analyst
    band: large
    optional: true
    prompt: |
      The feature: {{question}}

      How could this feature ship and still fail its users?

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [today, experience, edges, access, data, risks]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The feature: {{question}}

      Check the claims about what the product does today. Then attack the scope: which parts could go without failing
      the request, and does something existing already meet it?

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The feature: {{question}}

      Write the specification. Describe behaviour, not implementation.
      - Problem: who has it, and what they do today.
      - Behaviour: the main journey, then the other states.
      - Acceptance criteria: numbered, each one testable.
      - Out of scope.
      - Open decisions: each with a recommended default.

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
