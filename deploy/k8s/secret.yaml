# Fill in a copy outside the repository, and apply that. It is no part of the kustomization, so applying that never resets it.
# With an empty token the silos refuse to start.
apiVersion: v1
kind: Secret
metadata:
  name: pbnstac
  namespace: pbnstac
stringData:
  PBNSTAC_TOKEN: ""
  PBNSTAC_REDIS_PASSWORD: ""
