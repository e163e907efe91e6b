# The way in. A client calls the silos at their pod addresses, so it runs beside them: kubectl exec deploy/client -- pbnstac ...
apiVersion: apps/v1
kind: Deployment
metadata:
  name: client
spec:
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: pbnstac-client }
  template:
    metadata:
      labels: { app: pbnstac-client }
    spec:
      terminationGracePeriodSeconds: 1
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: client
          image: pbnstac
          imagePullPolicy: Always
          command: [sleep, infinity]
          envFrom:
            - secretRef: { name: pbnstac }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 3Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: work, mountPath: /work }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: work, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
