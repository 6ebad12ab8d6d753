name: plan-review
description: Test a plan or a design against the code before anyone builds it
category: review
steps:
  - id: assumptions
    label: Check its assumptions
    persona: gap-analyst
    prompt: |
      The plan, or where to find it: {{question}}

      List everything that the plan states or assumes about the code as it is today, and check each statement. Then
      check that its steps cover its own aims.

  - id: risks
    label: Imagine its failure
    persona: risk-analyst
    prompt: |
      The plan, or where to find it: {{question}}

      Assume that the plan was followed to the letter and went badly. Find why.

  - id: simpler
    label: Look for a simpler way
    persona: software-architect
    band: medium
    optional: true
    prompt: |
      The plan, or where to find it: {{question}}

      Find the least design that reaches the same aim, and what the plan builds that the repository already has.

  - id: order
    label: Check the order of work
    persona: planner
    band: large
    optional: true
    prompt: |
      The plan, or where to find it: {{question}}

      Do not write a new plan. Find the steps that are missing, out of order, too large to review, or without a proof.

  - id: clarity
    label: Read it as its implementer
    persona: newcomer
    band: large
    optional: true
    prompt: |
      The plan, or where to find it: {{question}}

      You must carry this out tomorrow. Where would you have to guess?

  - id: rollout
    label: Check the release
    persona: operations-engineer
    band: large
    optional: true
    prompt: |
      The plan, or where to find it: {{question}}

      Can each stage be released, watched and taken back?

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [assumptions, risks, simpler, order, clarity, rollout]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The plan, or where to find it: {{question}}

      Take the side of the plan's author. For each objection, check whether the plan already answers it, and whether
      it would really change the outcome.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The plan, or where to find it: {{question}}

      Write the review.
      - Verdict: ready, ready with changes, or rethink; and why.
      - Wrong assumptions: what the plan says beside what the code shows.
      - Changes needed: the most important first, each worded so that it can go into the plan.
      - Can be cut.
      - Questions for the author.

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
