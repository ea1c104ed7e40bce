engine:
  adopt.kinds: all
  defaults.run-timeout: 2s
