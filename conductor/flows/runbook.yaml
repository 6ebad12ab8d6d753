name: runbook
description: Write a runbook for an alert, an outage or a routine operation
category: authoring
steps:
  - id: operate
    label: Find signals and remedies
    persona: operations-engineer
    prompt: |
      The situation: {{question}}

      Find how it shows, how to tell its causes apart, and the exact commands that put each right.

  - id: failures
    label: Trace the failures
    persona: behaviour-analyst
    band: medium
    optional: true
    prompt: |
      The situation: {{question}}

      Trace the failures that lead here, with the exact text that each logs. What does a restart do to work in
      progress?

  - id: dry-run
    label: Follow it as a newcomer
    persona: newcomer
    needs: [operate]
    band: medium
    optional: true
    prompt: |
      The situation: {{question}}

      You are on call for the first time. Follow these notes, and find each missing permission, value or step.

      {{steps.operate.output}}

  - id: data
    label: Protect the data
    persona: data-analyst
    band: large
    optional: true
    prompt: |
      The situation: {{question}}

      What must be saved before anyone intervenes, and how is the data shown to be whole afterwards?

  - id: risks
    label: Find the dangerous moves
    persona: risk-analyst
    band: large
    optional: true
    prompt: |
      The situation: {{question}}

      Which tempting actions would make it worse?

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [operate, failures, dry-run, data, risks]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The situation: {{question}}

      Someone will paste these commands under pressure. Check each command, flag, path and log message against the
      repository, and find any step that destroys something without a warning.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The situation: {{question}}

      Write the runbook for a tired reader: one action a step, each command in a code block with the result to expect,
      and a warning before any step that cannot be undone. Say that the commands were read from the code and not run.
      Invent no host, dashboard or contact.
      - When to use this: symptoms and impact.
      - Before you start: access and backups.
      - Diagnose: numbered checks, each leading to a remedy.
      - Remedies: the safest first, each with its way back.
      - Confirm recovery.
      - When to escalate.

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
