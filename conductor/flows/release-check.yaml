name: release-check
description: Find out whether the code is ready to release, with its checks run
category: review
inputs:
  since:
    description: The last release, as a tag or a commit. Left empty, the latest tag
    default: ""
steps:
  - id: history
    label: List what has changed
    env:
      SINCE: "{{inputs.since}}"
    run: |
      since=${SINCE:-$(git describe --tags --abbrev=0 2>/dev/null)}
      if [ -z "$since" ]; then
        echo "No release is tagged, so this is the first. The latest commits:"
        git log --format='%h %s' -n 100 2>/dev/null
      elif base=$(git rev-parse --verify --quiet --end-of-options "$since^{commit}"); then
        echo "Commits since $since, the latest 300 at most:"
        git log --format='%h %s' -n 300 "$base..HEAD"
        echo
        git diff --stat=200 --stat-count=300 "$base"
      else
        echo "This repo has no tag or commit $since." >&2
        exit 1
      fi
      echo
      echo "Not committed:"
      git status --short | head -n 100

  - id: checks
    label: Run the project's checks
    code: run-checks

  - id: callers
    label: Look for broken callers
    persona: code-reviewer
    needs: [history]
    prompt: |
      About this release: {{question}}

      Read the changes since the last release with git_show. Which of them break a program, a setting or a stored file
      that worked with that release?

      {{steps.history.output}}

  - id: notes
    label: Check the version and the notes
    persona: gap-analyst
    needs: [history]
    prompt: |
      About this release: {{question}}

      Compare the changelog, the version numbers and the docs with the changes since the last release. What would a user
      who upgrades not be told? Is anything half finished, or not committed?

      {{steps.history.output}}

  - id: rollout
    label: Check the upgrade
    persona: operations-engineer
    needs: [history]
    band: medium
    optional: true
    prompt: |
      About this release: {{question}}

      Follow an upgrade from the last release, and a way back: packaging, dependencies, settings and their defaults.

      {{steps.history.output}}

  - id: security
    label: Check its security
    persona: security-analyst
    needs: [history]
    band: large
    optional: true
    prompt: |
      About this release: {{question}}

      Did a change since the last release add an input, widen a power, weaken a check or bring in a secret?

      {{steps.history.output}}

  - id: data
    label: Check the stored data
    persona: data-analyst
    needs: [history]
    band: large
    optional: true
    prompt: |
      About this release: {{question}}

      Does what the last release stored still open, whole? Check every migration and format that has changed.

      {{steps.history.output}}

  - id: findings
    label: Merge the findings
    code: merge-findings
    needs: [callers, notes, rollout, security, data]

  - id: checked
    label: Check their citations
    code: check-citations
    needs: [findings]

  - id: validate
    label: Try to refute them
    persona: validator
    needs: [checked, checks]
    prompt: |
      About this release: {{question}}

      For each finding, check that it is new since the last release, and that a user would meet it.

      {{steps.checked.output}}

      # The project's checks

      {{steps.checks.output}}

  - id: write
    label: Write it up
    persona: synthesiser
    needs: [checked, validate]
    prompt: |
      About this release: {{question}}

      Say whether this can be released. It cannot while a recorded finding that is critical or high is open. If the
      checks did not run, say that nothing shows that it works.
      - Verdict: ready or not ready, and how the checks went.
      - Blockers: each with its citation and the fix.
      - Before you release: smaller things, in the same form.
      - Release notes: a draft, for users, with each step that an upgrade needs.

      {{steps.history.output}}

      {{steps.checked.output}}

      # The project's checks

      {{steps.checks.output}}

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
