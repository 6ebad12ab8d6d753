name: investigate
description: Find the root cause of a bug or a puzzling behaviour
category: analysis
steps:
  - id: cause
    label: Work back from the symptom
    persona: investigator
    prompt: |
      The problem: {{question}}

      Find its cause. Work backwards from the place where it shows. Use git_log and git_blame on that path to find the
      commit that brought it in. Record the cause as a finding, with a command that reproduces the symptom; if the
      command does not fail as you expect, think again.

  - id: trace
    label: Trace the path forwards
    persona: behaviour-analyst
    prompt: |
      The problem: {{question}}

      Someone else is working back from the symptom. Go the other way: start at the entry point, assume no cause, and
      find the first place where what happens departs from what is expected.

  - id: timing
    label: Look for races
    persona: concurrency-analyst
    band: medium
    optional: true
    prompt: |
      The problem: {{question}}

      Could ordering, contention, a retry or an exhausted pool produce exactly this? If timing cannot explain it, say
      so briefly.

  - id: data
    label: Check the stored data
    persona: data-analyst
    band: large
    optional: true
    prompt: |
      The problem: {{question}}

      Which stored or cached values does this path read, and what state of them would produce the problem? Find the
      writer that could leave them so.

  - id: environment
    label: Check configuration and deployment
    persona: operations-engineer
    band: large
    optional: true
    prompt: |
      The problem: {{question}}

      Which settings, limits, versions or differences between environments could produce it? Name the log lines that
      would tell the explanations apart.

  - id: inputs
    label: Look for the triggering input
    persona: edge-case-hunter
    band: large
    optional: true
    prompt: |
      The problem: {{question}}

      Find the smallest input that triggers it, and the nearest one that does not.

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [cause, trace, timing, data, environment, inputs]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The problem: {{question}}

      Attack the proposed cause. Does it explain every part of the symptom? Is that path really taken? Would the
      proposed fix remove the problem, or only hide it? A command that fails for another reason reproduces nothing;
      if the cause has no sound reproduction yet, try one.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The problem: {{question}}

      Write the result of the investigation. If no cause survived, say so, and give the open hypotheses in order.
      - Cause: two or three sentences.
      - How it happens: the numbered chain from trigger to symptom, each link cited.
      - Fix: the smallest change, and other places that need it too.
      - Since when: the commit that brought it in, if one was found.
      - How to confirm: the recorded reproduction and what it printed, and the regression test to add.
      - Ruled out: a line for each, so that nobody looks there again.

      {{steps.checked.output}}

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
