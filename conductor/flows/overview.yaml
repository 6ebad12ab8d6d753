name: overview
description: Get to know a repository, or one part of it
category: discovery
steps:
  - id: map
    label: Map the code
    persona: explorer
    prompt: |
      What the reader wants to get to know: {{question}}

      Find what it is for, its main parts, and the path of its most typical operation.

  - id: first-day
    label: Read it as a newcomer
    persona: newcomer
    prompt: |
      What the reader wants to get to know: {{question}}

      Work out how to build it, run it, test it and make a first small change.

  - id: structure
    label: Find the boundaries
    persona: structure-analyst
    band: medium
    optional: true
    prompt: |
      What the reader wants to get to know: {{question}}

      Describe the layers, and the rules of dependency that a contributor must keep. Describe; do not propose.

  - id: data
    label: Learn the data model
    persona: data-analyst
    band: large
    optional: true
    prompt: |
      What the reader wants to get to know: {{question}}

      Explain the few entities that everything else turns on, and their life cycles.

  - id: running
    label: See how it is run
    persona: operations-engineer
    band: large
    optional: true
    prompt: |
      What the reader wants to get to know: {{question}}

      Explain how it is configured, released and observed.

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [map, first-day, structure, data, running]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      What the reader wants to get to know: {{question}}

      A newcomer will believe all of this. Check commands against the scripts, look for dead code described as live,
      and for claims taken from a document that the code has outgrown.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      What the reader wants to get to know: {{question}}

      Write an orientation that takes ten minutes to read.
      - What it is: purpose and users, in a paragraph.
      - The map: a table of part, place and responsibility.
      - One operation from end to end: cited hop by hop.
      - Working on it: build, run and test.
      - Words and traps: the terms to know, and what will surprise.
      - Read next: up to five files, in order.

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
