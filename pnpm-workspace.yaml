packages:
  - apps/*
  - packages/*
  - conductor
  - test

allowBuilds:
  opencode-ai: true

permissions:
  "@copilotkit/aimock":
    skills: false
