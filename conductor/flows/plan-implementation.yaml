name: plan-implementation
description: Turn a change into ordered steps that can each be verified
category: planning
steps:
  - id: design
    label: Design the change
    persona: software-architect
    prompt: |
      The change: {{question}}

      Find the code that this touches, and design the least change that does the whole job.

  - id: steps
    label: Order the work
    persona: planner
    needs: [design]
    prompt: |
      The change: {{question}}

      Turn this design into steps. Where the code contradicts it, follow the code and say so.

      {{steps.design.output}}

  - id: tests
    label: Plan the tests
    persona: test-engineer
    band: medium
    optional: true
    prompt: |
      The change: {{question}}

      Which existing tests guard this area, which will have to change, and which new ones would prove the change?

  - id: data
    label: Plan the migration
    persona: data-analyst
    needs: [design]
    band: large
    optional: true
    prompt: |
      The change: {{question}}

      What does this design do to stored data, and in which order can that be done safely?

      {{steps.design.output}}

  - id: rollout
    label: Plan the release
    persona: operations-engineer
    needs: [design]
    band: large
    optional: true
    prompt: |
      The change: {{question}}

      How is this design released, watched and taken back?

      {{steps.design.output}}

  - id: security
    label: Check the design for weaknesses
    persona: security-analyst
    needs: [design]
    band: large
    optional: true
    prompt: |
      The change: {{question}}

      Which new inputs and powers does this design add, and what must guard them?

      {{steps.design.output}}

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [design, steps, tests, data, rollout, security]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The change: {{question}}

      Carry the plan out in your head. Find the function that does not exist, the caller that was missed, the step
      that needs a later one, and the step that the aim does not need.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The change: {{question}}

      Write a plan that an engineer or a coding agent can follow with nothing else to hand.
      - Done means: statements that can be checked.
      - Approach: the design, and the alternative that was set aside.
      - Steps: numbered, each with its files, its change and its proof.
      - Release and the way back: if data or a public interface changes.
      - Open decisions: each with the default that the plan assumes.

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
