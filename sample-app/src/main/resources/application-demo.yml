# For trying things out on one's own machine: it adds /demo/faults, and lets anyone send commands.
management:
  endpoint.engine.access: unrestricted
  endpoints.web.exposure.include: health, engine, prometheus, metrics, auditevents
  # Boot 4.2.0's own audit listeners fail to load without Spring Security. The engine's events need none of them.
  auditevents.enabled: false
