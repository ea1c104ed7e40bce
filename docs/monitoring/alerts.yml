groups:
  - name: engine-runtime
    rules:
      - alert: EngineRestartStorm
        # A rate needs two samples. The short range catches a burst, and the long one works at one scrape a minute.
        expr: |
          sum without (module, required) (increase(engine_module_restarts_total[1m])) > 5
            or sum without (module, required) (increase(engine_module_restarts_total[3m])) / 3 > 5
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} restarts modules more than 5 times a minute'
      - alert: EngineManyModulesFailed
        expr: avg without (instance, pod, module, required) (engine_module_failed) > 0.01
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'Over 1% of the modules of {{ $labels.job }} have been failing for 5 minutes'
      - alert: EngineModuleFailedForAnHour
        expr: engine_module_failed == 1
        for: 1h
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.module }} on {{ $labels.instance }} has been failing for an hour'
      - alert: EngineGaveUp
        expr: engine_module_gave_up == 1
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.module }} on {{ $labels.instance }} will not restart by itself'
      # A long batch is SLOW and healthy, and makes others LATE, so neither pages. Nor does UNKNOWN, which is no trouble.
      - alert: EngineWorkDead
        expr: engine_work_state{state="DEAD"} == 1
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.work }} ({{ $labels.kind }}) on {{ $labels.instance }} is dead'
      - alert: EngineWorkFailing
        expr: engine_work_state{state="FAILING"} == 1
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: 'Every run of {{ $labels.work }} ({{ $labels.kind }}) on {{ $labels.instance }} fails'
      - alert: EngineLastResort
        # The counter is born with the value 1, which increase() cannot see, and it soon goes with its process.
        expr: |
          (max_over_time(engine_last_resort_total[15m]) unless engine_last_resort_total offset 15m)
            or increase(engine_last_resort_total[15m]) > 0
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} has asked for a new process, because of {{ $labels.work }} ({{ $labels.kind }})'
