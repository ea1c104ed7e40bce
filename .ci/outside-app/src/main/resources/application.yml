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
