# Runs the sample's worker "settlement" once. docs/kubernetes.md explains it.
apiVersion: batch/v1
kind: Job
metadata:
  name: settlement
spec:
  # The engine repeats the worker inside the process, so the Job needs no second pod.
  backoffLimit: 0
  # A Job has no probes, so this is what ends one that hangs.
  activeDeadlineSeconds: 3600
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: settlement
          image: orders:1.0.0
          terminationMessagePolicy: FallbackToLogsOnError
          env:
            - name: SPRING_PROFILES_ACTIVE
              value: settlement
            - name: SPRING_MAIN_WEBAPPLICATIONTYPE
              value: none
            - name: ENGINE_LIFECYCLE_EXITAFTER
              value: settlement
            - name: ENGINE_MODULES_SETTLEMENT_MAXRESTARTS
              value: "1"
