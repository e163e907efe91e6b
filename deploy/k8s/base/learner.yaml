apiVersion: apps/v1
kind: Deployment
metadata:
  name: learner
spec:
  replicas: 1
  # A silo refuses to join those of another release, so a rolling update would never end.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: pbnstac-silo, role: learner }
  template:
    metadata:
      labels: { app: pbnstac-silo, role: learner }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
        prometheus.io/path: /metrics
    spec:
      terminationGracePeriodSeconds: 45
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: silo
          image: pbnstac
          imagePullPolicy: Always
          args:
            - silo
            - --redis=redis:6379
            - --role=learner
            - --threads=2
            - --listen=0.0.0.0
            - --advertise=$(POD_IP)
            - --silo-port=11111
            - --gateway-port=30000
            - --metrics-port=9464
          envFrom:
            - secretRef: { name: pbnstac }
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
          ports:
            - { name: silo, containerPort: 11111 }
            - { name: gateway, containerPort: 30000 }
            - { name: metrics, containerPort: 9464 }
          # The port opens once the silo has joined, which it tries for a minute.
          startupProbe:
            httpGet: { path: /health/live, port: metrics }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /health/live, port: metrics }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /health/ready, port: metrics }
            timeoutSeconds: 5
          # No CPU limit: a throttled silo misses probes, and the others declare it dead.
          # The memory limit is for eight runs of the largest size at once.
          resources:
            requests: { cpu: "2", memory: 2Gi }
            limits: { memory: 21Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
