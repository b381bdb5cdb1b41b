# @package _global_
epochs: 1
lr: 0.01
model:
  width: 32
