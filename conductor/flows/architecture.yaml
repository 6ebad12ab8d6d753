name: architecture
description: Assess how the code is structured, and what is worth changing
category: analysis
steps:
  - id: structure
    label: Map modules and dependencies
    persona: structure-analyst
    prompt: |
      The area to assess: {{question}}

      Establish the real units and their dependencies, and find the boundaries that make ordinary changes costly.

  - id: behaviour
    label: Follow it at run time
    persona: behaviour-analyst
    prompt: |
      The area to assess: {{question}}

      Trace the two most important operations from end to end. Note where state lives, and where errors cross a
      boundary.

  - id: risks
    label: Rank the risks
    persona: risk-analyst
    band: medium
    optional: true
    prompt: |
      The area to assess: {{question}}

      Which properties of this design are the likeliest to cause an outage or to stall development?

  - id: system
    label: Look between the processes
    persona: system-architect
    band: large
    optional: true
    prompt: |
      The area to assess: {{question}}

      Assess its contracts with other processes and stores, and who owns which data.

  - id: concurrency
    label: Check the concurrency model
    persona: concurrency-analyst
    band: large
    optional: true
    prompt: |
      The area to assess: {{question}}

      Is there one coherent rule for shared state, and where is it broken?

  - id: design
    label: Propose the next moves
    persona: software-architect
    needs: [structure, behaviour]
    band: large
    optional: true
    prompt: |
      The area to assess: {{question}}

      Design the one or two changes that would relieve most of what is found below, each possible without a rewrite.

      {{needs}}

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [structure, behaviour, risks, system, concurrency, design]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The area to assess: {{question}}

      For each alleged flaw, ask whether it costs anything today, and whether a constraint in the repository explains
      it. Refute any recommendation that only serves a principle.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The area to assess: {{question}}

      Write the assessment.
      - Verdict: whether the design fits its job, in a paragraph.
      - How it is built: the units and their dependencies, with a small text diagram.
      - What works: what a later change should preserve.
      - Problems: by cost, each with its evidence and the change that it makes hard.
      - Recommendations: in order, each with a first step that can be merged alone.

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
