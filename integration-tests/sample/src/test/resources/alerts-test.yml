# MonitoringFilesIT runs this at each scrape interval. It fills in the interval, and turns each "start+step for N"
# into the samples of N minutes, for a value that grows by that step in a minute. "_ for N" is N minutes with none.
rule_files:
  - alerts.yml
evaluation_interval: ${interval}
tests:
  - name: sixty and eight restarts a minute alert, and four do not
    interval: ${interval}
    input_series:
      - {series: 'engine_module_restarts_total{instance="wild", module="a", required="true"}', values: '${0+60 for 10}'}
      - {series: 'engine_module_restarts_total{instance="storm", module="a", required="true"}', values: '${0+4 for 10}'}
      - {series: 'engine_module_restarts_total{instance="storm", module="b", required="false"}', values: '${0+4 for 10}'}
      - {series: 'engine_module_restarts_total{instance="calm", module="a", required="true"}', values: '${0+4 for 10}'}
    promql_expr_test:
      # In practice scrapes and evaluations never fall on the same instant, so the rule is also tried between them.
      - expr: count by (instance) (${storm})
        eval_time: 4m7s
        exp_samples:
          - {labels: '{instance="wild"}', value: 1}
          - {labels: '{instance="storm"}', value: 1}
    alert_rule_test:
      - alertname: EngineRestartStorm
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, instance: wild}
            exp_annotations: {summary: wild restarts modules more than 5 times a minute}
          - exp_labels: {severity: warning, instance: storm}
            exp_annotations: {summary: storm restarts modules more than 5 times a minute}
  - name: a module that keeps failing alerts after five minutes and after an hour, and one that recovers does not
    interval: ${interval}
    input_series:
      - {series: 'engine_module_failed{job="orders", instance="one", module="a"}', values: '${1+0 for 70}'}
      - {series: 'engine_module_failed{job="orders", instance="two", module="a"}', values: '${0+0 for 70}'}
      - {series: 'engine_module_failed{job="billing", instance="three", module="a"}', values: '${1+0 for 3} ${0+0 for 67}'}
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
    interval: ${interval}
    input_series:
      - {series: 'engine_module_gave_up{instance="one", module="a"}', values: '${0+0 for 2} ${1+0 for 2}'}
    alert_rule_test:
      - {alertname: EngineGaveUp, eval_time: 1m, exp_alerts: []}
      - alertname: EngineGaveUp
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: one, module: a}
            exp_annotations: {summary: a on one will not restart by itself}
  - name: a module that is off on purpose sets off nothing
    interval: ${interval}
    input_series:
      - {series: 'engine_module_off{instance="one", module="a"}', values: '${1+0 for 70}'}
      - {series: 'engine_module_up{instance="one", module="a"}', values: '${1+0 for 70}'}
      - {series: 'engine_module_failed{instance="one", module="a"}', values: '${0+0 for 70}'}
      - {series: 'engine_module_gave_up{instance="one", module="a"}', values: '${0+0 for 70}'}
      - {series: 'engine_module_restarts_total{instance="one", module="a"}', values: '${0+0 for 70}'}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 65m, exp_samples: []}
  - name: work that stays dead or failing alerts, and work that is restarted at once does not
    interval: ${interval}
    input_series:
      - {series: 'engine_work_state{instance="one", work="a", kind="kafka", state="DEAD"}', values: '${1+0 for 10}'}
      - {series: 'engine_work_state{instance="one", work="b", kind="kafka", state="DEAD"}', values: '${1+0 for 1} ${0+0 for 9}'}
      - {series: 'engine_work_state{instance="one", work="c", kind="scheduled", state="FAILING"}', values: '${1+0 for 10}'}
    alert_rule_test:
      - alertname: EngineWorkDead
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: one, work: a, kind: kafka, state: DEAD}
            exp_annotations: {summary: a (kafka) on one is dead}
      - {alertname: EngineWorkFailing, eval_time: 4m, exp_alerts: []}
      - alertname: EngineWorkFailing
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, instance: one, work: c, kind: scheduled, state: FAILING}
            exp_annotations: {summary: Every run of c (scheduled) on one fails}
  - name: a long batch, the job behind it and work that cannot be read set off nothing
    interval: ${interval}
    input_series:
      - {series: 'engine_work_state{instance="one", work="a", kind="scheduled", state="SLOW"}', values: '${1+0 for 70}'}
      - {series: 'engine_work_state{instance="one", work="b", kind="scheduled", state="LATE"}', values: '${1+0 for 70}'}
      - {series: 'engine_work_state{instance="one", work="c", kind="executor", state="UNKNOWN"}', values: '${1+0 for 70}'}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 65m, exp_samples: []}
  - name: the last resort alerts from its first sample, after its process has gone, and again in a process that lived on
    interval: ${interval}
    input_series:
      - {series: 'engine_last_resort_total{instance="replaced", work="a", kind="thread"}', values: '${_ for 20} 1 stale'}
      - {series: 'engine_last_resort_total{instance="recovered", work="a", kind="thread"}', values: '${_ for 20} ${1+0 for 30} ${2+0 for 30}'}
    alert_rule_test:
      - {alertname: EngineLastResort, eval_time: 19m, exp_alerts: []}
      - alertname: EngineLastResort
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, instance: replaced, work: a, kind: thread}
            exp_annotations: {summary: 'replaced has asked for a new process, because of a (thread)'}
          - exp_labels: {severity: critical, instance: recovered, work: a, kind: thread}
            exp_annotations: {summary: 'recovered has asked for a new process, because of a (thread)'}
      - alertname: EngineLastResort
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: critical, instance: replaced, work: a, kind: thread}
            exp_annotations: {summary: 'replaced has asked for a new process, because of a (thread)'}
          - exp_labels: {severity: critical, instance: recovered, work: a, kind: thread}
            exp_annotations: {summary: 'recovered has asked for a new process, because of a (thread)'}
      - alertname: EngineLastResort
        eval_time: 51m
        exp_alerts:
          - exp_labels: {severity: critical, instance: recovered, work: a, kind: thread}
            exp_annotations: {summary: 'recovered has asked for a new process, because of a (thread)'}
      - {alertname: EngineLastResort, eval_time: 40m, exp_alerts: []}
      - {alertname: EngineLastResort, eval_time: 70m, exp_alerts: []}
