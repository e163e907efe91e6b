apiVersion: apps/v1
kind: Deployment
metadata:
  name: learner
  namespace: pbnstac
spec:
  template:
    spec:
      tolerations:
        - { key: nvidia.com/gpu, operator: Exists, effect: NoSchedule }
      containers:
        - name: silo
          image: pbnstac-cuda
          resources:
            limits: { nvidia.com/gpu: "1", memory: 25Gi }
