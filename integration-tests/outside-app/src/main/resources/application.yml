server.address: 127.0.0.1
Engine:
  FailurePolicy:
    StartupReadinessDelay: 00:00:05
  Drain:
    Delay: 3s
  Modules:
    flaky-worker:
      Restart: transient
      Backoff: {Initial: 2s}
    jobs-hangs-once: {Adopt: true, RunTimeout: 5s}
  Watch: {Interval: 200ms, SlowAfter: 1s, LateAfter: 1s}
