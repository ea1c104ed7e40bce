engine:
  failure-policy.startup-readiness-delay: 3s   # time to warm up, after each start
  modules:
    price-feed:
      heartbeat-timeout: 10s                   # a poll that hangs is a failure too
      max-restarts: 5                          # in a row; after that, liveness ends
