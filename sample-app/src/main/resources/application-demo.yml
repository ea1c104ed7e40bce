# For trying things out on one's own machine: it adds /demo/faults, and lets anyone send commands.
management:
  endpoint.engine.access: unrestricted
  endpoints.web.exposure.include: health, engine, prometheus, metrics, auditevents
  # Boot 4.2.0's own audit listeners fail to load without Spring Security. The engine's events need none of them.
  auditevents.enabled: false

# H2 closes a database that meets a full heap. One in its in-memory file system opens again with its tables,
# and with every order if each commit is written at once.
spring.datasource.url: jdbc:h2:memFS:orders;WRITE_DELAY=0;DB_CLOSE_ON_EXIT=FALSE
spring.datasource.hikari.exception-override-class-name: dev.engineruntime.sample.demo.DropClosedConnections

engine.modules.tomcat-connector:
  check: {interval: 1s, max-failures: 1}
  backoff.first-immediate: true
