engine:
  adopt.kinds: all
  defaults.run-timeout: 5s
