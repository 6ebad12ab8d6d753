name: performance
description: Find where time and memory go, and what to measure first
category: analysis
steps:
  - id: cost
    label: Count the work
    persona: performance-analyst
    prompt: |
      What is slow or costly: {{question}}

      Build the cost model of this path, and find the terms that dominate it.

  - id: queries
    label: Check storage access
    persona: data-analyst
    prompt: |
      What is slow or costly: {{question}}

      Cover only the cost of reading and writing data on this path: queries against indexes, repeated reads, the size
      of results, and locks.

  - id: waiting
    label: Look for contention
    persona: concurrency-analyst
    band: medium
    optional: true
    prompt: |
      What is slow or costly: {{question}}

      Where does work wait in line: locks, pools, a blocked event loop, or independent calls made in turn?

  - id: signals
    label: Find what can be measured
    persona: operations-engineer
    band: large
    optional: true
    prompt: |
      What is slow or costly: {{question}}

      Which timings, metrics, profiles and benchmarks exist for this path, and which configured limits cap it?

  - id: extremes
    label: Find the worst input
    persona: edge-case-hunter
    band: large
    optional: true
    prompt: |
      What is slow or costly: {{question}}

      Which realistic inputs make its cost jump?

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [cost, queries, waiting, signals, extremes]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      What is slow or costly: {{question}}

      Check that each costly path is really hot, that its input really gets that large, and that no cache or batch
      already absorbs it. Refute any speed-up that changes the result.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      What is slow or costly: {{question}}

      Write the analysis. Nothing was measured, so present gains as expectations.
      - Likely bottleneck: and the reasoning, in a paragraph.
      - Measure first: the commands or probes that would confirm it.
      - Changes: a table of change, citation, cost before and after, and risk.
      - Not worth it: what looks slow and does not matter.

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
