apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base]
patches:
  - path: learner.yaml
# Set newName to where you pushed the image that was built with CUDA=true.
images:
  - { name: pbnstac-cuda, newName: pbnstac, newTag: 0.2.0-cuda }
