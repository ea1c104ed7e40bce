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
      # From events-role.yml.
      serviceAccountName: orders
      # More than the sum of shutdownBudget in /engine/diagnostics: 16s for the drain, 10s per module, and
      # 30s each for Spring to stop the web server and the executors.
      terminationGracePeriodSeconds: 120
      volumes:
        # Outlives a container, so that the next one can say how it ended.
        - name: story
          emptyDir: {}
        # The web server needs a place to write to.
        - name: tmp
          emptyDir: {}
      containers:
        - name: orders
          image: orders:1.0.0
          terminationMessagePolicy: FallbackToLogsOnError
          securityContext:
            runAsUser: 10001
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          env:
            - name: JAVA_TOOL_OPTIONS
              value: >-
                -XX:+ExitOnOutOfMemoryError
                -XX:ErrorFile=/var/lib/story/hs_err.log
                --add-opens=java.base/java.util.concurrent=ALL-UNNAMED
            - name: ENGINE_STORY_DIRECTORY
              value: /var/lib/story
            - name: ENGINE_LASTRESORT_DEADAFTER
              value: 5m
            - name: ENGINE_LASTRESORT_HUNGAFTER
              value: 1h
            - name: ENGINE_KUBERNETES_EVENTS
              value: "true"
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - name: POD_NAMESPACE
              valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
            - name: POD_UID
              valueFrom: {fieldRef: {fieldPath: metadata.uid}}
          volumeMounts:
            - name: story
              mountPath: /var/lib/story
            - name: tmp
              mountPath: /tmp
          ports:
            - name: http
              containerPort: 8080
          # Covers the time until the web server is up. While modules start, liveness is up.
          startupProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 18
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
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 2
---
apiVersion: v1
kind: Service
metadata:
  name: orders
spec:
  selector:
    app: orders
  ports:
    - port: 80
      targetPort: http
