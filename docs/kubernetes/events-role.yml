# Lets the pods of the service account "orders" post events, for engine.kubernetes.events=true.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: orders
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: post-events
rules:
  - apiGroups: [events.k8s.io]
    resources: [events]
    # A patch counts a repeat.
    verbs: [create, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: orders-post-events
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: post-events
subjects:
  - kind: ServiceAccount
    name: orders
