name: adr
description: Write an architecture decision record
category: authoring
steps:
  - id: options
    label: Weigh the options
    persona: software-architect
    prompt: |
      The decision: {{question}}

      Find out whether the code has already made this decision. Set out the forces and the real options. Note the
      format and numbering of any decision records in the repository.

  - id: context
    label: Gather the context
    persona: explorer
    band: medium
    optional: true
    prompt: |
      The decision: {{question}}

      Find the code, the documents and the earlier decisions that this one would affect or replace.

  - id: consequences
    label: Foresee the consequences
    persona: risk-analyst
    needs: [options]
    band: medium
    optional: true
    prompt: |
      The decision: {{question}}

      What does the recommended option commit the project to, and what would reversing it cost?

      {{steps.options.output}}

  - id: system
    label: Look between the processes
    persona: system-architect
    band: large
    optional: true
    prompt: |
      The decision: {{question}}

      What does it mean for other processes, clients and stored data?

  - id: alternatives
    label: Look for other options
    persona: researcher
    band: large
    optional: true
    prompt: |
      The decision: {{question}}

      Look for the option that people close to this code would overlook.

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [options, context, consequences, system, alternatives]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The decision: {{question}}

      Check that the rejected options are stated as their supporters would state them, and that the costs of the
      chosen one are admitted. Refute any history or motive that the repository does not record.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The decision: {{question}}

      Write the record. Use the repository's own format if it has one, and otherwise the sections below. Invent no
      date, name or approval.
      - Status: proposed, unless the code shows that it was adopted.
      - Context: the forces, cited.
      - Decision: one paragraph, in the active voice.
      - Options considered: each with the reason that it lost.
      - Consequences: the good and the bad.
      - Revisit when: observable triggers.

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
