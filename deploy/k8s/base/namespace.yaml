apiVersion: v1
kind: Namespace
metadata:
  name: pbnstac
  labels:
    pod-security.kubernetes.io/enforce: restricted
