# @package _global_
defaults:
  - override /model: transformer
  - override /optimizer: sgd

epochs: 100
lr: 0.1
run_name: large-${model.heads}-heads
model:
  width: 512
  heads: 8
data:
  classes: 100
