name: document
description: Write documentation for a feature or a module, from its code
category: authoring
steps:
  - id: facts
    label: Collect the facts
    persona: explorer
    prompt: |
      What to document: {{question}}

      Collect its public surface: commands, functions, settings, defaults and errors. Find real examples in the tests,
      and any documentation that it has already.

  - id: behaviour
    label: Check the behaviour
    persona: behaviour-analyst
    band: medium
    optional: true
    prompt: |
      What to document: {{question}}

      Establish what it guarantees, what it changes, and what a user sees when it fails.

  - id: questions
    label: Ask the reader's questions
    persona: newcomer
    band: medium
    optional: true
    prompt: |
      What to document: {{question}}

      Try to use it for the first time. Which questions must its documentation answer, and in what order?

  - id: limits
    label: Find the limits
    persona: edge-case-hunter
    band: large
    optional: true
    prompt: |
      What to document: {{question}}

      Find the limits and surprises that a user should be told about.

  - id: running
    label: See how it is configured
    persona: operations-engineer
    band: large
    optional: true
    prompt: |
      What to document: {{question}}

      What must someone know to configure it and to diagnose it?

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [facts, behaviour, questions, limits, running]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      What to document: {{question}}

      Check every name, default and example against the code. Find internals that are presented as public, and
      statements copied from documentation that is out of date.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      What to document: {{question}}

      Write the page, in the manner of the repository's own documentation, for someone who wants to get a job done.
      Keep citations at the ends of sentences or in a column of their own, so that they are easy to take out.
      - What it is for.
      - A first example: the shortest one that works.
      - How it works: only what a user needs.
      - Reference: tables of options, defaults and errors.
      - Limits.
      - Corrections: where the existing documentation is wrong.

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
