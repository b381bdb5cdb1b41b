defaults:
  - _self_
  - model: perceptron
  - optimizer: adam
  - experiment: null

epochs: 20
lr: 1e-3
data:
  root: ${oc.env:DATA_ROOT,/data}
  train: ${data.root}/train
  classes: 10
run_name: width${model.width}-lr${lr}
checkpoints: ${hydra:runtime.output_dir}/checkpoints
