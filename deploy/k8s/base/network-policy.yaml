apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: deny-by-default
spec:
  podSelector: {}
  policyTypes: [Ingress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: silos
spec:
  podSelector:
    matchLabels: { app: pbnstac-silo }
  policyTypes: [Ingress]
  ingress:
    # A silo that joins first tries its token at the others' gateways.
    - from:
        - podSelector:
            matchLabels: { app: pbnstac-silo }
      ports: [{ port: 11111 }, { port: 30000 }]
    - from:
        - podSelector:
            matchLabels: { app: pbnstac-client }
      ports: [{ port: 30000 }]
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports: [{ port: 9464 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: redis
spec:
  podSelector:
    matchLabels: { app: pbnstac-redis }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app: pbnstac-silo }
        - podSelector:
            matchLabels: { app: pbnstac-client }
      ports: [{ port: 6379 }]
