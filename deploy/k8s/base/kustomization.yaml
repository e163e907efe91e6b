apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: pbnstac
resources: [namespace.yaml, redis.yaml, learner.yaml, simulator.yaml, client.yaml, network-policy.yaml]
# Set newName to where you pushed the image. The tag is the release, so that a pod that restarts joins its own kind.
images:
  - { name: pbnstac, newName: pbnstac, newTag: 0.2.0 }
