rule_files:
  - ../../../../docs/monitoring/alerts.yml
evaluation_interval: 15s
tests:
  - name: eight restarts a minute across two modules alert, and four do not
    interval: 15s
    input_series:
      - {series: 'engine_module_restarts_total{instance="storm", module="a", required="true"}', values: 0+1x20}
      - {series: 'engine_module_restarts_total{instance="storm", module="b", required="false"}', values: 0+1x20}
      - {series: 'engine_module_restarts_total{instance="calm", module="a", required="true"}', values: 0+1x20}
    alert_rule_test:
      - alertname: EngineRestartStorm
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, instance: storm}
            exp_annotations: {summary: storm restarts modules more than 5 times a minute}
  - name: a module that keeps failing alerts after five minutes and after an hour, and one that recovers does not
    interval: 1m
    input_series:
      - {series: 'engine_module_failed{job="orders", instance="one", module="a"}', values: 1+0x70}
      - {series: 'engine_module_failed{job="orders", instance="two", module="a"}', values: 0+0x70}
      - {series: 'engine_module_failed{job="billing", instance="three", module="a"}', values: 1 1 1 0+0x67}
    alert_rule_test:
      - {alertname: EngineManyModulesFailed, eval_time: 4m, exp_alerts: []}
      - alertname: EngineManyModulesFailed
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, job: orders}
            exp_annotations: {summary: Over 1% of the modules of orders have been failing for 5 minutes}
      - {alertname: EngineModuleFailedForAnHour, eval_time: 59m, exp_alerts: []}
      - alertname: EngineModuleFailedForAnHour
        eval_time: 61m
        exp_alerts:
          - exp_labels: {severity: critical, job: orders, instance: one, module: a}
            exp_annotations: {summary: a on one has been failing for an hour}
  - name: giving up alerts at once
    interval: 1m
    input_series:
      - {series: 'engine_module_gave_up{instance="one", module="a"}', values: 0 0 1 1}
    alert_rule_test:
      - {alertname: EngineGaveUp, eval_time: 1m, exp_alerts: []}
      - alertname: EngineGaveUp
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: one, module: a}
            exp_annotations: {summary: a on one will not restart by itself}
