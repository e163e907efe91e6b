apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: pbnstac
resources: [namespace.yaml, redis.yaml, learner.yaml, simulator.yaml, client.yaml, network-policy.yaml]
# Set newName to where you pushed the image.
images:
  - { name: pbnstac, newName: pbnstac, newTag: latest }
