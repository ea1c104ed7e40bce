server:
  address: 127.0.0.1

spring:
  application.name: orders
  sql.init.mode: always
  mvc.problemdetails.enabled: true

engine:
  failure-policy:
    startup-readiness-delay: 5s
    shutdown-liveness-grace-period: 25s
    manual-restart-backoff: 5s
  drain:
    delay: 2s
  # Far shorter than the defaults, so that a hung job shows while you watch.
  watch:
    interval: 1s
    slow-after: 5s
    late-after: 5s
  defaults:
    stop-timeout: 5s
  modules:
    # The other job, reports-backlog, is only watched.
    reports-sales:
      adopt: true
      run-timeout: 20s
    outbox-relay:
      heartbeat-timeout: 5s
      # Orders wait in the outbox while the warehouse is away, so the service goes on taking them.
      affects-readiness: false
    payment-client:
      required: false
      check.interval: 2s
    # No bean has this id, so the engine only watches it: an outage moves readiness and restarts nothing.
    database:
      check:
        indicator: db
        interval: 1s
  web:
    # Fine on loopback. Without it, messages show only to authenticated callers.
    show-messages: true

management.endpoints.web.exposure.include: health, engine, prometheus

---
# In a pod, probes and requests come from outside. So messages are hidden again, and the drain has its usual delay.
spring.config.activate.on-cloud-platform: kubernetes
server.address: 0.0.0.0
engine:
  web.show-messages: false
  drain.delay: 5s
