name: research
description: Compare the options for an open technical question
category: discovery
steps:
  - id: options
    label: Compare the options
    persona: researcher
    prompt: |
      The question: {{question}}

      Find the realistic options, and compare them on what matters to this repository.

  - id: constraints
    label: Find the constraints
    persona: explorer
    prompt: |
      The question: {{question}}

      Find what any answer must fit: the code that it would touch, pinned versions, and earlier attempts at the same
      thing.

  - id: fit
    label: Try the options on the code
    persona: software-architect
    needs: [options, constraints]
    band: medium
    optional: true
    prompt: |
      The question: {{question}}

      Sketch how the two best options would be built in here, and how each could be taken out again.

      {{needs}}

  - id: risks
    label: Weigh the risks
    persona: risk-analyst
    needs: [options]
    band: large
    optional: true
    prompt: |
      The question: {{question}}

      How would each of these options be regretted?

      {{steps.options.output}}

  - id: running
    label: Weigh the running cost
    persona: operations-engineer
    needs: [options]
    band: large
    optional: true
    prompt: |
      The question: {{question}}

      What would each of these options add to deployment, upgrades and being on call?

      {{steps.options.output}}

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [options, constraints, fit, risks, running]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The question: {{question}}

      Make the best case for the runner-up and for doing nothing. Find deciding facts that come from memory, or that
      hold for another version than the one in use.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The question: {{question}}

      Write the answer.
      - Recommendation: and the reason that decides it.
      - Constraints: what the repository requires, cited.
      - Options: a table against the criteria.
      - What would change the answer.
      - Next step: the smallest trial, and the result that would count as success.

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
