apiVersion: apps/v1
kind: Deployment
metadata:
  name: learner
  namespace: pbnstac
spec:
  # The old pod must give up the GPU before the new one can start.
  strategy: { type: Recreate }
  template:
    spec:
      tolerations:
        - { key: nvidia.com/gpu, operator: Exists, effect: NoSchedule }
      containers:
        - name: silo
          image: pbnstac-cuda
          resources:
            limits: { nvidia.com/gpu: "1", memory: 10Gi }
