name: security-audit
description: Find reachable security weaknesses, with a fix for each
category: analysis
steps:
  - id: input
    label: Follow untrusted input
    persona: security-analyst
    prompt: |
      The scope of the audit: {{question}}

      Cover injection of every kind, path traversal, requests made on behalf of a caller, and unsafe parsing. Access
      control is covered by someone else.

  - id: access
    label: Check identity and access
    persona: security-analyst
    prompt: |
      The scope of the audit: {{question}}

      List the entry points, and for each how the caller is identified and authorised. Cover sessions, tokens and the
      separation of users. Injection is covered by someone else.

  - id: secrets
    label: Check secrets and the supply chain
    persona: security-analyst
    band: medium
    optional: true
    prompt: |
      The scope of the audit: {{question}}

      Cover secrets, cryptography, default settings, dependencies, install scripts and CI permissions. Name no
      advisory from memory without labelling it as unverified.

  - id: data
    label: Follow sensitive data
    persona: data-analyst
    band: large
    optional: true
    prompt: |
      The scope of the audit: {{question}}

      Find personal and confidential data. Follow it into logs, caches, exports and backups, and see whether deletion
      reaches them.

  - id: races
    label: Look for races in checks
    persona: concurrency-analyst
    band: large
    optional: true
    prompt: |
      The scope of the audit: {{question}}

      Find permission checks, quotas and single-use tokens that two requests at once could both pass.

  - id: limits
    label: Check limits and audit trails
    persona: operations-engineer
    band: large
    optional: true
    prompt: |
      The scope of the audit: {{question}}

      What can an anonymous caller make the system spend without limit? Would misuse leave a trace that someone sees?

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [input, access, secrets, data, races, limits]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked]
    prompt: |
      The scope of the audit: {{question}}

      For each finding, walk the path from the entry point yourself, and look for the validation, escaping or guard
      that stops it. Lower any severity that assumes access which already gives as much.

      {{steps.checked.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      The scope of the audit: {{question}}

      Write the audit. Never print the value of a secret, and do not call the code secure: say what was examined.
      - Summary: the count at each severity, and what to fix first.
      - Findings: the worst first, each with severity, preconditions, the cited path, the harm and the fix.
      - Hardening: weaknesses with no reachable path.
      - Coverage: what was checked and found sound, and what was not examined.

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
