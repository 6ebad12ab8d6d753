name: find-secrets
description: Look for credentials in the code, and for ways that they can leak
category: review
steps:
  - id: search
    label: Search the code
    persona: secret-finder
    prompt: |
      Find the credentials that are written in this repository, and the places where one is logged, put in a URL or
      sent to a client. {{question}}
report: search
