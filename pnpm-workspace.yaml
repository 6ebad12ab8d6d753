packages:
  - apps/*
  - packages/*
  - conductor
  - test

allowBuilds:
  opencode-ai: true
