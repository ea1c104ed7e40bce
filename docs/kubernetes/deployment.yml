# Fits the engine's defaults with three modules. docs/kubernetes.md explains each number.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: orders
spec:
  replicas: 2
  selector:
    matchLabels:
      app: orders
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  template:
    metadata:
      labels:
        app: orders
    spec:
      # More than the sum of shutdownBudget in /engine/diagnostics: 16s for the drain, 10s per module, and
      # 30s each for Spring to stop the web server and the executors.
      terminationGracePeriodSeconds: 120
      # Outlives a container, so that the next one can say how it ended.
      volumes:
        - name: story
          emptyDir: {}
      containers:
        - name: orders
          image: orders:1.0.0
          terminationMessagePolicy: FallbackToLogsOnError
          env:
            - name: JAVA_TOOL_OPTIONS
              value: -XX:+ExitOnOutOfMemoryError -XX:ErrorFile=/var/lib/story/hs_err_pid%p.log
            - name: ENGINE_STORY_DIRECTORY
              value: /var/lib/story
          volumeMounts:
            - name: story
              mountPath: /var/lib/story
          ports:
            - name: http
              containerPort: 8080
          # Covers the time until the web server is up. While modules start, liveness is up.
          startupProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 10
            # On this port a probe queues behind busy request threads.
            timeoutSeconds: 5
            failureThreshold: 3
          readinessProbe:
            httpGet:
              path: /health/ready
              port: http
            periodSeconds: 2
            failureThreshold: 2
