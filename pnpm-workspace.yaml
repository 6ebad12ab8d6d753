packages:
  - apps/*
  - packages/*
  - conductor
  - test

allowBuilds:
  core-js: false
  opencode-ai: true
  protobufjs: false

permissions:
  "@copilotkit/aimock":
    skills: false
